import { expect, it } from 'vitest';
import { textOf } from '../../../src/model/message.js';
import { splitReasoning } from '../../../src/model/reasoning.js';

const reply = (text: string, more = {}) => ({ blocks: [{ kind: 'text', text } as const], ...more });
/** Reasoning is in braces. */
const parts = (text: string, more = {}) =>
  splitReasoning(reply(text, more)).map((block) =>
    block.kind === 'step' ? `{${block.text}}` : block.text,
  );

it.each([
  ['<think>Be brief.</think>\n\nWe open at nine.', ['{Be brief.}', 'We open at nine.']],
  ['Be brief.\n</think>\n\nWe open at nine.', ['{Be brief.}', 'We open at nine.']],
  ['\n<Thinking>a ```b</Thinking>c', ['{a ```b}', 'c']],
  ['<think>a</think>b\n<reasoning>c</reasoning>d', ['{a}', 'b\n', '{c}', 'd']],
  ['<think>\n\n</think>\n\nHi', ['Hi']],
  ['Be brief. </think> We open at nine.', ['{Be brief.}', 'We open at nine.']],
  ['be brief </think> \nHi', ['{be brief}', 'Hi']],
  ['be brief\n </think> Hi', ['{be brief}', 'Hi']],
  ['<think> a </think> b', ['{a}', 'b']],
  ['<think>We open at nine.', ['We open at nine.']],
])('%j is read as %j', (text, expected) => expect(parts(text)).toEqual(expected));

it.each([{ streaming: true }, { fault: 'cut' }])('an open tag is reasoning with %j', (state) => {
  expect(parts('<think>The prompt says', state)).toEqual(['{The prompt says}']);
});

it.each([
  'Models put it in <think> and </think> tags.',
  'It ends with the </think> tag.',
  'Use `<think>` and `</think>`.',
  'Like so:\n```xml\n<think>a</think>\n```',
])('%j only talks of the tags', (text) => expect(parts(text)).toEqual([text]));

it('leaves a visitor’s text and literal text alone', () => {
  const text = '<think>a</think>b';
  expect(parts(text, { from: 'visitor' })).toEqual([text]);
  expect(textOf({ blocks: [{ kind: 'text', text, literal: true }] })).toBe(text);
});

it('is no part of the text that is copied and reported', () => {
  expect(textOf(reply('<think>a</think>b'))).toBe('b');
});
