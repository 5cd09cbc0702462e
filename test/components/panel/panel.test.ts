import { describe, expect, it, vi } from 'vitest';
import { page, userEvent } from 'vitest/browser';
import type { ChatStore } from '../../../src/conversation/chat.js';
import { wordsIn } from './queries.js';
import { reply, said, scriptedStore, stage } from './stage.js';

const ring = (element: Element | null) => getComputedStyle(element!).outlineStyle;

describe('the panel', () => {
  it('is accessible as a region, as a dialog, and when the chat has ended', async () => {
    const { panel, store, part, expectAccessible } = await stage({ messages: [said('Hello')] });
    expect(part('panel').localName).toBe('section');
    await expectAccessible(panel);
    panel.options = { ...panel.options, inline: false, theme: 'dark' };
    await store.set({ ended: true });
    expect(part('panel').localName).toBe('dialog');
    await expectAccessible(panel);
  });

  it('takes nothing of one conversation into another that it is given', async () => {
    const secret = { expects: 'secret' } as const;
    const { panel, store, field, fill, transcript, part, one } = await stage({
      messages: [said('First')],
      input: secret,
    });
    await fill('1234');
    panel.context.notify('About the first');
    const other = scriptedStore({ messages: [said('Second')], input: secret });
    panel.store = other as unknown as ChatStore;
    await panel.updateComplete;
    expect([transcript(), field().value, wordsIn(part('status'))]).toEqual([['Second'], '', '']);
    expect(store.listeners.size).toBe(0);

    await store.add(said('Unseen'));
    await other.add(said('Seen'));
    expect(transcript()).toEqual(['Second', 'Seen']);
    expect(one('[aria-live=polite]').textContent).toBe('Seen');
    await fill('9999');
    part('send').click();
    expect([store.utterances(), other.utterances()]).toMatchObject([[], [{ text: '9999' }]]);
  });

  it('lets go of its store when removed, and goes on when only moved', async () => {
    const { panel, root, store, transcript } = await stage();
    root.append(panel);
    await store.add(said('Still here'));
    expect(transcript()).toEqual(['Still here']);
    panel.remove();
    expect(store.listeners.size).toBe(0);
  });

  it('shows the pre-chat screen, without Options, until the conversation starts', async () => {
    const fields = [{ name: 'name', type: 'text', label: 'Name' }] as const;
    const preChat = { kind: 'form', fields, reply: { dialect: 'tiledesk' } } as const;
    const { panel, store, one, part, control, found } = await stage(
      { started: false },
      { preChat },
    );
    panel.focus();
    await found(() => one('[name=name]:focus'));
    expect([part('log'), control('Options')]).toEqual([undefined, undefined]);
    await store.set({ started: true });
    expect([one('[name=name]'), part('log').role]).toEqual([undefined, 'log']);
  });

  it('takes over text, selection and focus', async () => {
    const { panel, store, root, field } = await stage({ draft: 'Kept' });
    panel.restoreField({ text: '' });
    expect([field().value, root.activeElement]).toEqual(['Kept', null]);
    panel.restoreField({ text: 'A fern', selectionStart: 2, selectionEnd: 4, focused: true });
    expect(root.activeElement).toMatchObject({
      value: 'A fern',
      selectionStart: 2,
      selectionEnd: 4,
    });
    expect(store.utterances()).toEqual([]);
  });

  it('sends nothing once the chat has ended', async () => {
    const lasting = said('Ferns', { buttons: [reply('Order', { lasting: true })] });
    const { panel, store, control } = await stage({ messages: [lasting] });
    await store.set({ ended: true });
    expect(control('Order').disabled).toBe(true);
    panel.context.say({ kind: 'text', text: 'Late' });
    expect(store.utterances()).toEqual([]);
  });

  it('rings the message that takes the focus from a locked field or an ended chat', async () => {
    const { store, root, field, messages } = await stage({ messages: [said('Pick one')] });
    for (const change of [{ input: { locked: true } }, { ended: true }]) {
      await store.set({ input: undefined });
      field().focus();
      await userEvent.keyboard('a');
      await store.set(change);
      await expect.poll(() => root.activeElement).toBe(messages()[0]);
      expect(ring(root.activeElement)).toBe('solid');
    }
  });

  it('unlocks the field for an address when the location is refused', async () => {
    vi.spyOn(navigator.geolocation, 'getCurrentPosition').mockImplementationOnce((_, refuse) =>
      refuse!({} as never),
    );
    const locate = {
      label: 'Locate',
      intent: { kind: 'location', reply: { dialect: 'lime' } },
    } as const;
    const { store, control, field, fill, part } = await stage({
      messages: [said('Where?', { buttons: [locate] })],
      input: { locked: true },
    });
    control('Locate').click();
    await expect.poll(() => wordsIn(part('status'))).toContain('Type your address');
    expect(field()).toMatchObject({ disabled: false, placeholder: 'Write a message…' });
    await fill('1 Fern Hill');
    part('send').click();
    expect(store.utterances()).toEqual([{ kind: 'text', text: '1 Fern Hill' }]);
    await store.set({ input: { locked: true } });
    expect(field().disabled).toBe(true);
  });

  it('sends no location that is found after its conversation has gone', async () => {
    const asked = vi.spyOn(navigator.geolocation, 'getCurrentPosition').mockReturnValueOnce();
    asked.mockClear();
    const locate = { label: 'Locate', intent: { kind: 'location' } } as const;
    const { store, control } = await stage({ messages: [said('Where?', { buttons: [locate] })] });
    control('Locate').click();
    await expect.poll(() => asked).toHaveBeenCalled();
    await store.set({ conversationId: 'next', messages: [] });
    asked.mock.calls[0][0]({ coords: { latitude: 51, longitude: 0 } } as never);
    await new Promise((resolve) => setTimeout(resolve));
    expect(store.utterances()).toEqual([]);
  });

  it('says "Copied" for a moment', async () => {
    vi.spyOn(navigator.clipboard, 'writeText').mockResolvedValueOnce();
    const copy = { label: 'Code', intent: { kind: 'copy', text: 'FERN10' } } as const;
    const { control, part } = await stage({ messages: [said('Yours', { buttons: [copy] })] });
    vi.useFakeTimers();
    control('Code').click();
    await vi.dynamicImportSettled();
    await vi.advanceTimersByTimeAsync(1000);
    expect(wordsIn(part('status'))).toBe('Copied');
    await vi.advanceTimersByTimeAsync(2000);
    expect(wordsIn(part('status'))).toBe('');
  });

  it('does not announce a connection in its first second', async () => {
    const { one } = await stage({ connection: 'connecting' });
    const line = one('[part=status] p');
    expect(getComputedStyle(line).visibility).toBe('hidden');
    for (const animation of line.getAnimations()) animation.finish();
    expect(wordsIn(line)).toBe('Connecting…');
  });

  it('stops sound and restarts framed players as it closes, and leaves other frames', async () => {
    const { panel, part } = await stage({}, { inline: false });
    const audio = Object.assign(new Audio(), { muted: true });
    audio.srcObject = new AudioContext().createMediaStreamDestination().stream;
    audio.play().catch(() => undefined);
    const frames = ['/embed/fern.txt', '/booking.txt'].map((src) =>
      Object.assign(document.createElement('iframe'), { src }),
    );
    part('log').append(audio, ...frames);
    const pages = frames.map((frame) => frame.contentWindow);
    expect(audio.paused).toBe(false);
    panel.open = false;
    await panel.updateComplete;
    expect(audio.paused).toBe(true);
    expect(frames.map((frame, at) => frame.contentWindow === pages[at])).toEqual([false, true]);
  });

  it('on a phone gives way to a link into the page, but not to mail or a call', async () => {
    await page.viewport(375, 667);
    const link = (url: string) =>
      ({ label: url, intent: { kind: 'open', url, target: 'page' } }) as const;
    const urls = ['mailto:ivy@shop.test', 'tel:+4412345', 'sms:+4412345', '#faq'];
    const { root, owner, control } = await stage(
      { messages: [said('Ivy', { buttons: urls.map(link) })] },
      { inline: false },
    );
    root.addEventListener('click', (event) => event.preventDefault());
    const closings = urls.map((url) => (control(url).click(), owner.close.mock.calls.length));
    expect(closings).toEqual([0, 0, 0, 1]);
  });

  it('leaves room to write and to read at 188 px', async () => {
    const menu = { buttons: [reply('Hours')] };
    const chat = { messages: [said('Hello')], abilities: { upload: true }, menu };
    const { host, field, one, control, found } = await stage(chat, { heading: 'Fernhill' });
    host.style.width = '188px';
    await found(() => control('Attach a file'));
    for (const element of [field(), one('[part=message]')])
      expect(element.offsetWidth).toBeGreaterThan(150);
    expect(one('h2').scrollWidth).toBe(one('h2').clientWidth);
    expect(control('Send').getBoundingClientRect().right).toBeLessThan(
      host.getBoundingClientRect().right,
    );
  });
});

describe('the viewer', () => {
  it('closes on Escape after a click on its picture, and gives focus back', async () => {
    const { panel, root, field, part, one, found, expectAccessible } = await stage();
    field().focus();
    panel.context.openViewer({
      kind: 'image',
      url: 'data:image/svg+xml,<svg xmlns="http://www.w3.org/2000/svg"/>',
      title: 'Fern',
    });
    await expectAccessible(await found(() => part('viewer')));
    await userEvent.click(one('.viewer img'));
    await userEvent.keyboard('{Escape}');
    expect([part('viewer'), root.activeElement]).toEqual([undefined, field()]);
  });

  it('closes when its own page asks, and for no other', async () => {
    const { panel, part, one, found } = await stage();
    panel.context.openViewer({ kind: 'page', url: '/booking.txt', title: 'Booking' });
    const { contentWindow } = await found(() => one<HTMLIFrameElement>('iframe'));
    const ask = (source: Window | null) =>
      dispatchEvent(new MessageEvent('message', { data: 'tessera-close-viewer', source }));
    ask(window);
    expect(part('viewer')).toBeDefined();
    ask(contentWindow);
    expect(part('viewer')).toBeUndefined();
  });
});

it('the viewer goes with its conversation, and frees the panel', async () => {
  const { panel, store, part, one, found } = await stage();
  panel.context.openViewer({ kind: 'page', url: '/booking.txt', title: 'Booking' });
  await found(() => part('viewer'));
  expect(one('.panel-body').inert).toBe(true);
  await store.set({ conversationId: 'next' });
  expect([part('viewer'), one('.panel-body').inert]).toEqual([undefined, false]);
});
