import { expect, it } from 'vitest';
import { replyReader } from '../../../src/dialects/body.js';

it.each([
  [': ) Hello\n\nBye', [': ) Hello\n\nBye']],
  [': open\n\ndata: {"text":"Hi"}\n\n: still here\n\ndata: [DONE]', ['{"text":"Hi"}']],
  ['data: {"text":"Hi"}', ['{"text":"Hi"}']],
])('reads the plain text %j as %j', (body, expected) => {
  const texts: string[] = [];
  const reader = replyReader('text/plain', (text) => void (text && texts.push(text)));
  for (const line of body.split('\n')) reader.line(line);
  reader.end();
  expect(texts).toEqual(expected);
});
