import fc from 'fast-check';
import JSON5 from 'json5';
import { expect, it } from 'vitest';
import { inspect } from '../../../src/dialects/source/inspect.js';
import { locator } from '../../../src/dialects/source/locate.js';

/** Each problem as its line, its column and the text that it marks. */
const marks = (text, options?) =>
  inspect(text, options).problems.map(
    ({ line, column, from, to }) => `${line}:${column} ${text.slice(from, to)}`,
  );

it.each([
  ['a wrong value', '{\n  "type": "poll",\n  "text": "a"\n}', ['2:11 "poll"']],
  ['the parent of a missing one', '{"text":"a",\n"buttons":["b",{"type":"url"}]}', ['2:16 {']],
  ['JSON5', "// note\n{ /* { */ Type: 'poll', text: '}', }", ["2:17 'poll'"]],
  ['an array', '[\n "a",\n {"x":1}\n]', ['3:2 {"x":1}']],
  ['one a line', '{"text":"a"}\r\n\r\n{"x":1}\r\n"b"\r\n{"y":1}', ['3:1 {"x":1}', '5:1 {"y":1}']],
  ['values printed in a row', '{\n "text": "a"\n}\n{\n "text": []\n}\n', ['5:10 []']],
  ['a byte order mark', '\uFEFF{"x":1}', ['1:1 {"x":1}']],
  ['JSON inside a string', '{"text":"a","buttons":"[{}]"}', ['1:23 "[{}]"']],
  ['an escaped key', '{"t\\u0079pe":"poll","text":"a"}', ['1:14 "poll"']],
  ['a missing comma', '{\n"text": "a"\n"type": "text"\n}', ['3:1 "']],
  ['a missing comma in an array', '[\n{"text":"a"}\n{"text":"b"}\n]', ['3:1 {']],
  ['one broken line of several', '{"text":"a"\n{"x":1}', ['1:11 "', '2:1 {"x":1}']],
  ['a text cut short', '{"text":\n', ['1:8 :']],
])('places a problem with %s', (_name, text, expected) => {
  expect(marks(text)).toEqual(expected);
});

it.each([
  ['{text:"a"}', '1:2 text'],
  ['{"text":\'a\'}', "1:9 'a'"],
  ['{"text":"a",}', '1:12 ,'],
  ['{"text":"a"} // b', '1:14 // b'],
  ['{"text":"a\tb"}', '1:9 "a\tb"'],
])('refuses %j only when strict', (text, mark) => {
  expect([marks(text), marks(text, { strict: true })]).toEqual([[], [mark]]);
});

it('lists the payloads and their dialects', () => {
  expect(inspect("[{text:'a'}, {type:'text/plain', content:'b'}]")).toEqual({
    payloads: [{ text: 'a' }, { type: 'text/plain', content: 'b' }],
    dialects: ['tiledesk', 'lime'],
    problems: [],
  });
});

it.each(['Well?\n* Yes', '[Help](https://shop.test)'])('takes %j for plain text', (text) => {
  expect(inspect(text)).toEqual({ payloads: [text], dialects: ['tiledesk'], problems: [] });
});

it('marks the line of a bad tag in plain text', () => {
  expect(marks('Hi\ntdFrame:javascript:1\n* Yes')).toEqual(['2:1 tdFrame:javascript:1']);
});

it('survives deep nesting', () => {
  expect(marks(`{"text":${'['.repeat(20_000)}${']'.repeat(20_000)}}`)).toHaveLength(1);
});

it('finds any value, however the text is printed', () => {
  const printers = [JSON.stringify, (value) => JSON5.stringify(value, null, 2)];
  fc.assert(
    fc.property(fc.jsonValue(), fc.jsonValue(), fc.constantFrom(...printers), (a, b, print) => {
      const text = print({ before: a, list: [a, { it: b }], after: a });
      const { from, to } = locator(text, ['list[1].it'])('list[1].it');
      expect(print(JSON5.parse(text.slice(from, to)))).toBe(print(b));
    }),
    { seed: 1, numRuns: 200 },
  );
});

it('keeps every mark inside any text', () => {
  const unit = fc.constantFrom(...'{}[]:,"\'\\/*\n\r a1', '"text"', '\uFEFF');
  fc.assert(
    fc.property(fc.string({ unit, maxLength: 16 }), fc.boolean(), (text, strict) =>
      inspect(text, { json: true, strict }).problems.every(
        ({ from, to }) => from >= 0 && from < to && to <= text.length,
      ),
    ),
    { seed: 2, numRuns: 1000 },
  );
});

it.each([
  ['{"text":"a" "type":"text"}', 'a comma or colon is missing'],
  ['{"text":"a\nb"}', 'a line ends inside quotes'],
  ['{"text":“a”}', 'curly quotes'],
  ['{"text":"a","done":True}', 'True is not a value'],
  ['{"text":"a","n":[1', 'ends too early'],
  ['{"text":"a"}}', "'}' does not belong here"],
  ['{"text":"a","n":NaN}', 'JSON has no NaN'],
  ['{"text":"a","n":0x1F}', 'a number in a form'],
  ['{"text":\u00A0"a"}', 'a no-break space'],
  ['{"text":"a",}', 'a bot cannot send this: a comma after the last item'],
  ['"text": "a",\n"buttons": ["b"]\n}', 'without its first {'],
  ["text: 'a',\nbuttons: ['b'],\n}", 'without its first {'],
  ['const msg = {\n  text: "a"\n};', 'code round the JSON'],
  ['res.json({ text: "a" })', 'code round the JSON'],
  ['```json\n{"text":"a"}\n```', 'code fence'],
  ['data: {"text":"a"}', 'event stream'],
  ['event: reply\nid: 1\ndata: {"text":"a"}\n\ndata: [DONE]', 'event stream'],
  ['Here it is:\n\n```json\n{\n  "text": "a"\n}\n```\nEnjoy!', 'words round the JSON'],
  ['Response:\n[{"text":"a"}]', 'words round the JSON'],
  ['{"control":"ratng"}', 'did you mean rating?'],
  ['{"control":"typng"}', 'did you mean typing?'],
  ['[{"text":"a"},{"control":"survey"}]', 'not a known control'],
])('names the cause in %j, in a JSON file or elsewhere', (text, cause) => {
  for (const json of [true, false]) {
    const { problems } = inspect(text, { strict: true, json });
    expect(problems.map(({ message }) => message)).toEqual([expect.stringContaining(cause)]);
  }
});

it.each([
  'Note: "a" is short',
  '"Fern": a plant',
  'Write const a = {} there',
  'Sets: {1} and {2} differ',
  'Save this:\n```json\n{"port": 80}\n```',
  '[{"control":"ping"},{"control":"pong"},{"control":"hello"}]',
])('finds no broken JSON in %j', (text) => expect(inspect(text).problems).toEqual([]));
