import { afterEach, expect, it, vi } from 'vitest';
import { userEvent } from 'vitest/browser';
import { widget } from '../blocks/widget.js';

const { href } = location;
afterEach(() => {
  history.replaceState(null, '', href);
  vi.useRealTimers();
});

/** A floating chat that has been opened once and closed. */
async function closedChat(attributes: Record<string, string>) {
  const chat = await widget({ mode: 'bubble', open: '', ...attributes });
  chat.element.open = false;
  return chat;
}

const tick = (ms = 1000) => vi.advanceTimersByTimeAsync(ms);
const fakeClock = () =>
  vi.useFakeTimers({ toFake: ['Date', 'setInterval', 'clearInterval'], shouldAdvanceTime: true });

it('previews a reply while closed, tells a screen reader, and answers from there', async () => {
  const chat = await closedChat({ triggers: '[]' });
  chat.element.receive({ text: 'Your **fern** is here.\n* Thanks', senderFullname: 'Rosa' });
  await chat.last('[part=preview]', 'Rosa');
  await chat.last('.preview-box [role=status]', 'Rosa: Your fern is here.');
  await userEvent.click(await chat.last('[part=preview] [part=button]', 'Thanks'));
  await chat.heard({ text: 'Thanks' });
  expect(chat.element.open).toBe(true);
  expect(chat.all('[part=preview]')).toEqual([]);
});

it('draws the icon of a preview’s button once its code has come', async () => {
  const buttons = [{ type: 'phone_number', title: 'Ring us', payload: '+441632960000' }];
  const payload = { template_type: 'button', text: 'Stuck?', buttons };
  const chat = await closedChat({ triggers: '[]' });
  chat.element.receive({ attachment: { type: 'template', payload } });
  await expect.poll(() => chat.all('.preview .pill path')[0]?.getAttribute('d')).toBeTruthy();
});

it('opens the conversation, and not the home screen, from a preview', async () => {
  const chat = await closedChat({ home: '' });
  chat.element.receive('Still there?');
  await userEvent.click(await chat.last('[part=preview] button', /Still there/));
  await expect.poll(() => chat.messages()).toEqual(['Still there?']);
});

it('closes on Escape and at a sign-out, and never shows a sensitive message', async () => {
  const chat = await closedChat({ triggers: '[]' });
  const [launcher] = chat.all('[part=launcher]');
  chat.element.receive('One');
  await chat.last('[part=preview]');
  launcher.focus();
  await userEvent.tab();
  await userEvent.keyboard('{Escape}');
  expect(chat.all('[part=preview]')).toEqual([]);
  expect(chat.focused()).toBe(launcher);

  chat.element.receive([
    'Two',
    { type: 'application/vnd.lime.sensitive+json', content: { type: 'text/plain', value: '4711' } },
  ]);
  await chat.last('[part=badge]', '3');
  await chat.last('.preview-box [role=status]', 'Chat: Two');
  chat.element.reset();
  await expect.poll(() => chat.all('[part=preview]')).toEqual([]);
});

it('takes a trigger back at another address, and repeats only one that asks for it', async () => {
  fakeClock();
  const triggers = [
    { id: 'once', url: '*#a', message: 'Once' },
    { id: 'again', url: '*#b', every: 0, message: 'Again' },
  ];
  const chat = await closedChat({ triggers: JSON.stringify(triggers) });
  const shown = [];
  chat.element.addEventListener('tessera-trigger', ({ detail }) => shown.push(detail.id));
  const visit = async (hash: string, words?: string) => {
    history.replaceState(null, '', hash);
    await tick();
    const previewed = () => chat.all('.preview-words')[0]?.textContent;
    await expect.poll(previewed, { timeout: 15_000 }).toBe(words);
  };
  await visit('#a', 'Once');
  await visit('#b', 'Again');
  await visit('#a');
  await visit('#b', 'Again');
  expect(shown).toEqual(['once', 'again', 'again']);
  expect(chat.frames).toEqual([]);
});

it('takes back the trigger on show, although another fell due meanwhile', async () => {
  fakeClock();
  history.replaceState(null, '', '#prices');
  const triggers = [
    { url: '*#prices', message: 'Prices' },
    { url: '*', after: 1, message: 'Anywhere' },
  ];
  const chat = await closedChat({ triggers: JSON.stringify(triggers) });
  const previewed = () => chat.all('.preview-words')[0]?.textContent;
  await tick();
  await expect.poll(previewed).toBe('Prices');
  for (let ticks = 0; ticks < 5; ticks++) await tick();
  await vi.dynamicImportSettled();
  history.replaceState(null, '', '#blog');
  await tick();
  await expect.poll(previewed).not.toBe('Prices');
});

it('keeps a trigger out of a conversation, until that has been quiet for an hour', async () => {
  fakeClock();
  const chat = await closedChat({});
  chat.element.send('Hello');
  await chat.heard({ text: 'Hello' });
  chat.element.triggers = [
    { message: 'Too soon' },
    { id: 'later', after: 3700, message: 'Back again?\n* Yes' },
  ];
  await vi.dynamicImportSettled();
  await tick();
  await vi.dynamicImportSettled();
  vi.advanceTimersByTime(3_700_000);
  await chat.last('.preview-words', 'Back again?');
  await userEvent.click(await chat.last('[part=preview] [part=button]', 'Yes'));
  await chat.heard({ text: 'Yes', attributes: { payload: { trigger: 'later' } } });
  expect(chat.messages()).toEqual(['Hello', 'Back again? Yes', 'Yes']);
});

it('holds the answer to a trigger until the pre-chat form is sent', async () => {
  const triggers = JSON.stringify([{ id: 'help', message: 'Stuck?\n* Yes' }]);
  const form = JSON.stringify([{ name: 'city', label: 'City', value: 'Leeds' }]);
  const chat = await closedChat({ 'pre-chat': form });
  chat.element.triggers = triggers;
  await userEvent.click(await chat.last('[part=preview] [part=button]', 'Yes'));
  const start = await chat.button('Start chat');
  expect(chat.frames).toEqual([]);
  await userEvent.click(start);
  await chat.heard({ text: 'Yes', attributes: { payload: { trigger: 'help' } } });
});
