import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import { userEvent } from 'vitest/browser';
import { spokenText, utterancesOf } from '../../../src/ui/speech/spoken-text.js';
import { widget } from '../blocks/widget.js';
import { standInForRecognition, standInForSynthesis } from './speech-stand-ins.js';

let sessions: ReturnType<typeof standInForRecognition>;
let voice: ReturnType<typeof standInForSynthesis>;
beforeEach(() => {
  sessions = standInForRecognition();
  voice = standInForSynthesis();
});
afterEach(() => void vi.unstubAllGlobals());

async function dictating(attributes = {}, draft = '', caret = draft.length) {
  const chat = await widget({ dictation: '', ...attributes });
  const field = await chat.last<HTMLTextAreaElement>('[part~=input]');
  await userEvent.fill(field, draft);
  field.setSelectionRange(caret, caret);
  const button = await chat.last('.dictate');
  button.focus();
  await userEvent.keyboard('{Enter}');
  return { chat, field, button, session: sessions[0] };
}

describe('dictation', () => {
  it('writes at the caret as the visitor speaks, and sends nothing', async () => {
    const { chat, field, button, session } = await dictating({ lang: 'en-GB' }, 'Is it safe?', 5);
    expect([session.lang, button.ariaLabel, button.ariaPressed]).toEqual([
      'en-GB',
      'Dictate',
      'true',
    ]);
    await session.hear('reel');
    expect(field.value).toBe('Is it reel safe?');
    await userEvent.keyboard('{Enter}');
    expect([session.state, button.ariaPressed]).toEqual(['stopped', 'false']);
    await session.hear('really', ' quite');
    await session.end();
    expect([field.value, field.selectionStart]).toEqual(['Is it really quite safe?', 18]);
    await chat.last('[aria-live]:not([part])', /really quite/);
    expect(chat.frames).toEqual([]);
  });

  it('puts no spaces into Japanese', async () => {
    const { field, button, session } = await dictating({ lang: 'ja' }, 'シダは');
    await session.hear('安全', 'ですか');
    expect([session.lang, button.ariaLabel, field.value]).toEqual([
      'ja-JP',
      '音声入力',
      'シダは安全ですか',
    ]);
  });

  type Dictating = Awaited<ReturnType<typeof dictating>>;
  it.each<[string, (it: Dictating) => unknown, string]>([
    ['types', ({ field }) => userEvent.fill(field, 'Mine'), 'Mine'],
    ['sends', async ({ chat }) => (await chat.button('Send')).click(), ''],
    ['closes the panel', ({ chat }) => chat.element.hide(), 'Hello'],
    ['signs out', ({ chat }) => chat.element.reset(), ''],
    [
      'is asked for a secret',
      ({ chat }) =>
        chat.element.receive({
          type: 'application/vnd.lime.input+json',
          content: { validation: { rule: 'type', type: 'application/vnd.lime.sensitive+json' } },
        }),
      '',
    ],
  ])('lets go of the microphone when the visitor %s', async (_, act, left) => {
    const all = await dictating({ mode: 'bubble', open: '' });
    await all.session.hear('Hello');
    await act(all);
    await expect.poll(() => all.session.state).toBe('aborted');
    await all.session.hear('Hello there');
    await expect.poll(() => all.chat.all<HTMLInputElement>('[part~=input]')[0].value).toBe(left);
  });

  it.each([
    ['not-allowed', 'To dictate, allow the microphone in your browser.'],
    ['no-speech', 'Nothing was heard. Try again.'],
    ['network', 'Speech isn’t available right now.'],
  ])('explains the error %s', async (error, sentence) => {
    const { chat, button, session } = await dictating();
    await session.end(error);
    await chat.last('[part~=status]', sentence);
    expect(button.ariaPressed).toBe('false');
  });

  it('is hidden where the browser has none', async () => {
    vi.stubGlobal('webkitSpeechRecognition', undefined);
    const chat = await widget({ dictation: '' });
    await chat.last('tessera-dictation');
    expect(chat.all('.dictate')).toEqual([]);
  });
});

describe('read aloud', () => {
  const buttons = '[aria-label="Read aloud"]';

  it('shows once there is a voice, and reads a reply sentence by sentence', async () => {
    const chat = await widget({ 'read-aloud': '', lang: 'en-AU' });
    await chat.type('Hi');
    chat.element.receive('**Water** it. Then wait.\n\n```js\nwait()\n```');
    await chat.last('tessera-read-aloud');
    expect(chat.all(buttons)).toEqual([]);
    voice.loadVoices();
    await chat.pressByKeyboard('Read aloud');
    const [button, ...others] = chat.all(buttons);
    expect([button.ariaPressed, others]).toEqual(['true', []]);
    await voice.end();
    await voice.end();
    expect(voice.spoken.map(({ lang, text }) => `${lang} ${text}`)).toEqual([
      'en-AU Water it.',
      'en-AU Then wait.',
    ]);
    expect(button.ariaPressed).toBe('false');
  });

  it('stops for another reply, a second press, a failure and a closed panel', async () => {
    voice.loadVoices();
    const chat = await widget({ 'read-aloud': '', mode: 'bubble', open: '' });
    chat.element.receive([{ text: 'One. More.' }, { text: 'Two. More.' }]);
    await expect.poll(() => chat.all(buttons)).toHaveLength(2);
    const [one, two] = chat.all(buttons);
    const state = () => [voice.current?.text, one.ariaPressed, two.ariaPressed];
    one.click();
    two.click();
    await expect.poll(state).toEqual(['Two.', 'false', 'true']);
    two.click();
    await expect.poll(state).toEqual([undefined, 'false', 'false']);
    one.click();
    await voice.end('synthesis-failed');
    await chat.last('[part~=status]', 'Speech isn’t available right now.');
    one.click();
    chat.element.hide();
    await expect.poll(state).toEqual([undefined, 'false', 'false']);
    expect(voice.spoken.map(({ text }) => text)).not.toContain('More.');
  });

  it.each([
    ['# Care\n- *Mist* it\n- Run `drip`', ['Care', 'Mist it', 'Run drip']],
    [
      'See [this](https://a.test/x) or https://www.b.test/y?z [^1]\n\n[^1]: Note',
      ['See this or b.test'],
    ],
    ['| A | B |\n|-|-|\n| 1 | 2 |', ['A, B', '1, 2']],
    ['With $d$ cm:\n\n$$\\pi d$$', ['With d cm:']],
    ['水をやる。待つ。', ['水をやる。', '待つ。']],
  ])('says %j as %j', (markdown, said) => {
    expect(utterancesOf(spokenText(markdown))).toEqual(said);
  });

  it('cuts a long sentence between words, and loses none', () => {
    const sentence = `${'fern '.repeat(50)}moss, ${'ivy '.repeat(90)}end`;
    const pieces = utterancesOf(sentence);
    expect(pieces.join(' ')).toBe(sentence);
    expect(Math.max(...pieces.map(({ length }) => length))).toBeLessThanOrEqual(160);
  });
});
