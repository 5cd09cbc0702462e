import { expect, it } from 'vitest';
import type { Reply } from '../../../src/server/conversation.js';
import { ReplyWriter } from '../../../src/server/reply-writer.js';

const musing = 'The visitor asks about hours. '.repeat(40);
const streamOf = (text: string, end = {}) => [
  ...text.match(/[^]{1,5}/g).map((delta) => ({ delta })),
  { done: true, ...end },
];

it.each<[string, Reply, string | undefined]>([
  ['a whole reply', `<think>${musing}</think>At nine.`, 'At nine.'],
  ['a stream', streamOf('<think>Hm.</think>\nAt nine.'), 'At nine.'],
  ['a stream with long reasoning', streamOf(`<think>${musing}</think>At nine.`), 'At nine.'],
  ['a stream without the opening tag', streamOf(`${musing.trim()}</think>At nine.`), 'At nine.'],
  ['a stream that broke', streamOf(`<think>${musing}`, { error: true }), undefined],
  ['a stream that was stopped', streamOf(`<think>${musing}`, { stopped: true }), undefined],
  ['a stream about the tag', streamOf('Use a <think> tag.'), 'Use a <think> tag.'],
  [
    'a stream that ends with its whole text',
    streamOf('<think>Hm', { text: '<think>Hm.</think>At nine.' }),
    'At nine.',
  ],
])('leaves reasoning out of the preview of %s', async (_, reply, preview) => {
  const entries = [];
  await new ReplyWriter(async (entry) => entries.push(entry), true).send(reply);
  expect(entries.at(-1).summary.preview).toBe(preview);
});
