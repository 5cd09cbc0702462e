import fc from 'fast-check';
import { describe, expect, it, vi } from 'vitest';
import { stringify } from 'yaml';
import { fileText } from '../../../src/model/file-text.js';
import { parseScript } from '../../../src/testing/script.js';
import { matchesMessage } from '../../../src/testing/transcript.js';

const steps = (source: string) =>
  parseScript(source, 'a.yaml').map(({ name, value }) => [name, value]);

describe('a conversation script', () => {
  it('reads each step with its line', () => {
    const source =
      '# A comment\n- open\n\n- say: Hi\n  reply: /^hel+o/i\n- push: {text: Hi, n: 1}\n';
    expect(parseScript(source, 'a.yaml')).toEqual([
      { name: 'open', value: undefined, line: 2 },
      { name: 'say', value: 'Hi', line: 4 },
      { name: 'reply', value: /^hel+o/i, line: 5 },
      { name: 'push', value: { text: 'Hi', n: 1 }, line: 6 },
    ]);
  });

  it.each([
    ['- say: 007', 'say', '007'],
    ['- say: 1.50', 'say', '1.50'],
    ['- say: null', 'say', 'null'],
    ['- Press: TRUE', 'press', 'TRUE'],
    ['- say: /help/', 'say', '/help/'],
    ['- reply: "/help/"', 'reply', '/help/'],
    ['- reply', 'reply', {}],
    ['- reply:', 'reply', {}],
    ['- open:', 'open', undefined],
    ['- reply: {Buttons: [1.0, No]}', 'reply', { buttons: ['1.0', 'No'] }],
    ['- reply: {text: Hi, buttons: Yes}', 'reply', { text: 'Hi', buttons: ['Yes'] }],
    ['- answer: {with: Hi}', 'answer', { to: {}, with: 'Hi' }],
    [
      '- fill: {Name: Ada, Code: 007, Tips: yes, Note: ""}',
      'fill',
      { Name: 'Ada', Code: '007', Tips: 'yes', Note: '' },
    ],
    ['- submit', 'submit', undefined],
    ['- back', 'back', undefined],
    ['- newConversation', 'new-conversation', undefined],
    ['- open-conversation: /fern/i', 'open-conversation', /fern/i],
    ['- rate: 4', 'rate', { score: 4 }],
    ['- rate: {score: "4", comment: Kind}', 'rate', { score: 4, comment: 'Kind' }],
    ['-\u00A0say:\u00A0Oui\u00A0!', 'say', 'Oui\u00A0!'],
    ['- reply:\n\u00A0 \u00A0 text:\u00A0Hi', 'reply', { text: 'Hi' }],
    ['- say: Hi # 2 greetings follow', 'say', 'Hi'],
    ['- say: "Order #1" #2', 'say', 'Order #1'],
    ['- say: C#9', 'say', 'C#9'],
    ['- open #1', 'open', undefined],
    ['- say: |-\n    a\n    b', 'say', 'a\nb'],
  ])('reads %j as written', (source, name, value) => {
    expect(steps(source)).toEqual([[name, value]]);
  });

  it('warns of a word that YAML takes for a comment, and goes on', () => {
    const warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
    expect(steps('- say: Hi #vip')).toEqual([['say', 'Hi']]);
    expect(warn.mock.calls).toEqual([[expect.stringMatching(/^a.yaml:1: .*"Hi #vip"$/)]]);
    warn.mockRestore();
  });

  it('repeats a step through an alias', () => {
    expect(steps('- &hi {say: Hi}\n- *hi')).toEqual(steps('- say: Hi\n- say: Hi'));
  });

  it.each([
    ['', 'a.yaml:1: expected a list of steps'],
    ['say: Hi', 'a.yaml:1: expected a list of steps'],
    ['- open\n- sey: Hi', 'a.yaml:2: "sey" is not one of visit,'],
    ['- open\n- say: # later', 'a.yaml:2: "say" needs a value. Put quotes'],
    ['- open\n- say: Order #9999', /^a.yaml:2: .*Put quotes round the text: "Order #9999"$/],
    ['- open\n- reply: #12', /^a.yaml:2: .*: "#12"$/],
    ['- fill:\n    Flat: No # 4', /^a.yaml:2: .*: "No # 4"$/],
    ['- push:\n    buttons:\n      - Order #A1 now', /^a.yaml:3: .*: "Order #A1 now"$/],
    ['- answer: { to: Order #1, with: Hi }', /^a.yaml:1: .*Put quotes round text with " #"/],
    ['- open\n- say: Note: hi', /^a.yaml:2: .*Put quotes/],
    ['- open\n- say: [a]', 'a.yaml:2: expected text'],
    ['- open\n- reply: *bold*', 'a.yaml:2: put quotes'],
    ['- open\n- open: wide', 'a.yaml:2: this step takes no value'],
    ['- reply:\n\ttext: Hi', /^a.yaml:2: Tabs/],
    ['- reply:\n    text: Hi\n    button: A', 'a.yaml:3: "button" is not one of text, buttons'],
    ['- open\n- reply: /(/', 'a.yaml:2: Invalid regular expression'],
    ['- open\n- answer: {to: Hi}', 'a.yaml:2: "with" is missing'],
    ['\n```yaml\n- open\n```', 'a.yaml:2: inside a Markdown code fence'],
    ['- open\n- fill: Ada', 'a.yaml:2: expected labels and values'],
    ['- open\n- fill: {Name}', 'a.yaml:2: expected text but found nothing'],
    ['- open\n- rate: 4.5', 'a.yaml:2: expected a whole number'],
    ['- fill:\n\t\tName: Ada\n\t\tDay: x', /^a.yaml:\d: Tabs/],
    ['- open\n---\n- open', 'a.yaml:2: a file holds one script'],
  ])('names the line of the mistake in %j', (source, message) => {
    expect(() => parseScript(source, 'a.yaml')).toThrow(message);
  });

  it('matches by streaming and through direction marks, and names a field that does not exist', () => {
    const message = {
      from: 'bot',
      text: 'الاسم: \u2068Ann\u2069',
      buttons: [],
      streaming: true,
    } as const;
    const patterns = ['الاسم: Ann', /: Ann$/, { streaming: true }, { streaming: false }];
    expect(patterns.map((pattern) => matchesMessage(message, pattern))).toEqual([
      true,
      true,
      true,
      false,
    ]);
    expect(() => matchesMessage(message, { txt: 'Ann' } as never)).toThrow('no field "txt"');
  });

  it('matches a reply however its accents are composed', () => {
    const [[, pattern]] = steps('- reply: {text: Größe, buttons: [Café]}'.normalize('NFD'));
    expect(matchesMessage({ from: 'bot', text: 'Größe?', buttons: ['Café'] }, pattern)).toBe(true);
  });

  it('refuses a huge file', () => {
    expect(() => steps('- open\n'.repeat(150_000))).toThrow('a.yaml: longer than 1000000');
  });

  it('says any text that YAML can write', () => {
    fc.assert(
      fc.property(fc.string({ minLength: 1, unit: 'grapheme' }), (say) => {
        expect(steps(stringify([{ say }]))).toEqual([['say', say]]);
      }),
      { seed: 1 },
    );
  });
});

describe('a text file', () => {
  const text = '- open\n- say: Größe 茶\n';
  const utf16 = (source: string) => Buffer.from(source, 'utf16le');

  it.each([
    ['a byte order mark', Buffer.from(`\uFEFF${text}`)],
    ['CRLF', Buffer.from(text.replaceAll('\n', '\r\n'))],
    ['CR', Buffer.from(text.replaceAll('\n', '\r'))],
    ['UTF-16 LE', utf16(`\uFEFF${text}`)],
    ['UTF-16 BE', utf16(`\uFEFF${text}`).swap16()],
    ['unmarked UTF-16 LE', utf16(text)],
    ['unmarked UTF-16 BE', utf16(text).swap16()],
  ])('reads the same with %s', (_, bytes) => {
    expect(fileText(bytes)).toBe(text);
  });

  it('names the first line in a legacy code page', () => {
    expect(fileText(Buffer.from('- open\r\n- say: Größe', 'latin1'))).toMatchObject({ line: 2 });
  });
});
