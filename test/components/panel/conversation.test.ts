import { describe, expect, it, vi } from 'vitest';
import { userEvent } from 'vitest/browser';
import { frames, numbered, wordsIn } from './queries.js';
import { widget } from './widget.js';

const offering = (text: string, ...buttons: object[]) => ({
  text,
  attributes: { attachment: { type: 'template', buttons } },
});

function record(element: Element, name: string) {
  const details: unknown[] = [];
  element.addEventListener(`tessera-${name}`, (event) =>
    details.push((event as CustomEvent).detail),
  );
  return details;
}

describe('a conversation', () => {
  it('answers reply and action buttons, with and without an echo', async () => {
    const action = (value: string, show_echo: boolean) => ({
      type: 'action',
      value,
      action: value.toLowerCase(),
      show_echo,
    });
    const { element, heard, control, found, transcript } = await widget({
      start: offering('One', { type: 'text', value: 'Yes' }),
      Yes: offering('Two', action('Loud', true)),
      Loud: offering('Three', action('Quiet', false)),
      Quiet: 'Four',
    });
    const actions = record(element, 'action');
    for (const label of ['Yes', 'Loud', 'Quiet']) (await found(() => control(label))).click();
    await expect
      .poll(transcript)
      .toEqual(['One Yes', 'Yes', 'Two Loud', 'Loud', 'Three Quiet', 'Four']);
    expect(
      heard.map(({ text, attributes }) => [text, attributes!['action'], attributes!['subtype']]),
    ).toEqual([
      ['start', undefined, 'info'],
      ['Yes', undefined, undefined],
      ['Loud', 'loud', undefined],
      ['Quiet', 'quiet', 'info'],
    ]);
    expect(control('Yes').disabled).toBe(true);
    expect(actions).toMatchObject([{ action: 'loud' }, { action: 'quiet' }]);
  });

  it('lets a bot lock the input, name the visitor and send what stays hidden', async () => {
    const lock = { disableInputMessage: true, inputMessagePlaceholder: 'Pick one' };
    const profile = {
      subtype: 'info',
      updateUserFullname: 'Maya',
      updateUserEmail: 'maya@shop.test',
    };
    const { heard, field, control, shown, say, transcript } = await widget({
      start: { text: 'A gift?', buttons: [{ value: 'Yes' }], attributes: lock },
      Yes: [{ text: 'For the staff', attributes: profile }, 'Thanks'],
    });
    await shown('A gift?');
    // The words show first if the code that reads the rest is slow.
    await expect.poll(field).toMatchObject({ placeholder: 'Pick one', disabled: true });
    control('Yes').click();
    await shown('Thanks');
    for (const text of ['one', 'two']) {
      await say(text);
      expect(heard.at(-1)).toMatchObject({
        senderFullname: 'Maya',
        attributes: { userFullname: 'Maya', userEmail: 'maya@shop.test' },
      });
    }
    expect(transcript()).toEqual(['A gift? Yes', 'Yes', 'Thanks', 'one', 'two']);
  });

  it('shows what is valid in a faulty payload, and tells the owner the path of the rest', async () => {
    const { element, receive, transcript } = await widget();
    const errors = record(element, 'error');
    const logged = [vi.spyOn(console, 'warn'), vi.spyOn(console, 'error')];
    await receive(
      [offering('Pick', { value: 'Fine' }, { type: 'url', value: 'Lost' }), { x: 1 }],
      'Pick',
    );
    expect(transcript()).toEqual(['Pick Fine']);
    await expect
      .poll(() => errors)
      .toMatchObject([{ path: '[0].attributes.attachment.buttons[1].link' }, { path: '[1]' }]);
    expect(`${logged.flatMap(({ mock }) => mock.calls)}`).toContain('buttons[1].link: missing');
  });

  it('T7 sends one message for a double click on a reply', async () => {
    const { heard, control, found, say } = await widget({
      start: 'More?\n* Yes',
      Yes: 'More?\n* Yes',
    });
    await userEvent.dblClick(await found(() => control('Yes')), { delay: 20 });
    await say('Done');
    expect(heard.map(({ text }) => text)).toEqual(['start', 'Yes', 'Done']);
  });

  it('A2 announces a stream once, at its end', async () => {
    const { element, one, transcript } = await widget();
    const live = one('[aria-live=polite]');
    for (let left = 50; left--;) {
      element.receive({ id: 's', delta: 'fern ' });
      if (left % 5 === 0) await new Promise(requestAnimationFrame);
    }
    const whole = 'fern '.repeat(50).trim();
    await expect.poll(transcript).toEqual([whole]);
    expect([live.textContent, one('[role=log]').ariaLive]).toEqual(['', 'off']);
    element.receive({ id: 's', done: true });
    await expect.poll(() => [...live.children].map((line) => line.textContent)).toEqual([whole]);
  });

  it('shows a reply that came while the panel was closed', async () => {
    const { element, receive, inView, part } = await widget();
    await receive(numbered(30), 'Message 30');
    element.hide();
    const reply = await receive('Still there?', 'Still there?');
    expect(part('log').clientHeight).toBe(0);
    element.show();
    await frames();
    expect(inView(reply)).toBe(true);
  });

  it('follows a change of the page’s language while open', async () => {
    const { element, control, found, one } = await widget();
    element.parentElement!.lang = 'de';
    await found(() => control('Senden'));
    element.parentElement!.lang = '';
    document.documentElement.lang = 'ar';
    await found(() => control('إرسال'));
    expect(one('.theme')).toMatchObject({ lang: 'ar', dir: 'rtl' });
    document.documentElement.lang = 'en';
  });

  it.each([
    ['#e11d48', 100],
    ['#3458e6', 100],
    ['#0a84ff', 0],
    ['#ffe600', 0],
  ])('writes on %s in the better of black and white', async (color, lightness) => {
    const { say, one, found } = await widget({}, { color, theme: 'light' });
    await say('Hello');
    const bubble = await found(() => one('.bubble'));
    expect([wordsIn(bubble), getComputedStyle(bubble).color]).toEqual([
      'Hello',
      `lch(${lightness} 0 0)`,
    ]);
  });
});
