import { describe, expect, it, vi } from 'vitest';
import { cdp, userEvent } from 'vitest/browser';
import { frames, wordsIn } from './queries.js';
import { reply, said, stage } from './stage.js';

describe('the composer', () => {
  it('is accessible in each kind of field, and with the bot’s menu open', async () => {
    const { store, part, control, found, expectAccessible } = await stage({
      menu: { buttons: [reply('Hours')] },
    });
    (await found(() => control('Menu'))).click();
    for (const input of [
      {},
      { locked: true },
      { expects: 'secret' },
      { expects: 'date' },
    ] as const) {
      await store.set({ input });
      await expectAccessible(part('composer'));
    }
    control('Hours').click();
    expect(store.utterances()).toMatchObject([{ kind: 'choice', text: 'Hours' }]);
  });

  it('shows the store’s draft, whoever changes it', async () => {
    const { store, field, fill } = await stage({ draft: 'Restored' });
    expect(field().value).toBe('Restored');
    await fill('Typed');
    expect(store.chat.draft).toBe('Typed');
    await store.set({ draft: 'From the page' });
    expect(field().value).toBe('From the page');
  });

  it('T1 sends nothing for the Enter that confirms a composition', async () => {
    const { store, field } = await stage();
    field().focus();
    for (const text of ['さ', 'さく', 'さくら']) {
      await cdp().send('Input.imeSetComposition', {
        text,
        selectionStart: text.length,
        selectionEnd: text.length,
      });
    }
    await cdp().send('Input.dispatchKeyEvent', { type: 'rawKeyDown', key: 'Enter' });
    await cdp().send('Input.insertText', { text: 'さくら' });
    // Safari's order: the composition has ended before its Enter arrives.
    field().dispatchEvent(new KeyboardEvent('keydown', { key: 'Enter', keyCode: 229 }));
    expect(field().value).toBe('さくら');
    await userEvent.keyboard('!{Enter}');
    expect(store.utterances()).toEqual([{ kind: 'text', text: 'さくら!' }]);
  });

  it('T5 keeps a huge paste, and states the limit', async () => {
    const text = 'fern '.repeat(4000);
    const { host, store, field, fill, one, control } = await stage();
    await fill(text);
    field().focus();
    await userEvent.keyboard('{Enter}');
    expect(wordsIn(one('[role=alert]'))).toBe('Too long: 20,000 of 5,000 characters.');
    expect(control('Send').getBoundingClientRect().bottom).toBeLessThan(
      host.getBoundingClientRect().bottom,
    );
    expect([control('Send').disabled, field().value, store.utterances()]).toEqual([true, text, []]);
  });

  it.each([
    ['by CSS', true],
    ['by script, where field-sizing is missing', false],
  ])('grows to a limit and shrinks %s', async (_, fieldSizing) => {
    const supports = vi.spyOn(CSS, 'supports').mockReturnValue(fieldSizing);
    const { root, panel, store, field, fill, below } = await stage({
      messages: Array.from({ length: 20 }, () => said('Hi')),
    });
    const sheet = await new CSSStyleSheet().replace('.panel .input{field-sizing:fixed}');
    if (!fieldSizing) root.adoptedStyleSheets.push(sheet);
    if (!fieldSizing) await expect.poll(() => panel.context.modules.version).toBeGreaterThan(0);
    const oneLine = field().offsetHeight;
    field().focus();
    await userEvent.keyboard('F{Shift>}{Enter}{/Shift}I');
    expect(field().offsetHeight).toBe(oneLine + 22);
    await userEvent.keyboard('{Enter}');
    expect([store.utterances(), field().offsetHeight]).toMatchObject([[{ text: 'F\nI' }], oneLine]);
    for (const text of ['Moss\n'.repeat(30), 'Moss\n'.repeat(31)]) {
      await fill(text);
      await frames();
      expect(field().offsetHeight).toBe(Math.round(Math.min(144, innerHeight / 4)));
      expect(below()).toBeLessThan(2);
    }
    supports.mockRestore();
  });

  it('hides a secret from its first frame, even during a stream, and never makes it the draft', async () => {
    const { store, field, fill, part } = await stage({
      draft: 'Half a question',
      messages: [said('Wri', { streaming: true })],
    });
    await store.set({ input: { expects: 'secret' } });
    expect(field()).toMatchObject({ type: 'password', value: '' });
    await fill(' 12 ');
    part('send').click();
    expect(store.requests).toMatchObject([{ utterance: { text: ' 12 ', secret: true } }]);
    await fill('34');
    await store.set({ input: undefined });
    expect(field()).toMatchObject({ type: 'textarea', value: 'Half a question' });
    await store.set({ input: { expects: 'secret' } });
    expect(field().value).toBe('');
  });

  it('sends no typed text as a date, and gives the text back afterwards', async () => {
    const { store, field, fill, control, one } = await stage();
    await fill('Tomorrow, maybe');
    await store.set({ input: { expects: 'date' } });
    expect([field().type, field().value, control('Send').disabled]).toEqual(['date', '', true]);
    one<HTMLFormElement>('form').requestSubmit();
    await fill('2027-03-04');
    control('Send').click();
    expect(store.utterances()).toEqual([{ kind: 'text', text: '2027-03-04' }]);
    await store.set({ input: undefined });
    expect(field().value).toBe('Tomorrow, maybe');
  });

  it.each([
    [{ expects: 'email' }, 'ann@x', 'ann@shop.test'],
    [{ expects: 'tel' }, 'no thanks', '+971 50 123 4567'],
    [{ expects: 'number' }, 'two', '2,5'],
    [{ pattern: '^A\\d+$', error: 'Like A12' }, 'B12', 'A12'],
  ] as const)('asked for %j, refuses "%s" and sends "%s"', async (input, wrong, right) => {
    const { store, field, fill, part, one } = await stage({ input });
    await vi.dynamicImportSettled();
    await fill(wrong);
    part('send').click();
    await expect
      .poll(() => wordsIn(one('[role=alert]')))
      .toMatch('error' in input ? input.error : /doesn’t look right/);
    expect(field()).toMatchObject({ value: wrong, ariaInvalid: 'true' });
    await fill(right);
    part('send').click();
    expect(store.utterances()).toEqual([{ kind: 'text', text: right }]);
  });

  it('offers Stop while a reply is written, unless there is something to send', async () => {
    const { store, fill, control } = await stage({ typing: true, abilities: { stop: true } });
    control('Stop').click();
    expect(store.requests).toEqual([{ type: 'stop' }]);
    await fill('Wait');
    expect([control('Stop'), control('Send').disabled]).toEqual([undefined, false]);
  });
});
