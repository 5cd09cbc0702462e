import fc from 'fast-check';
import OpenAI from 'openai';
import { expect, it } from 'vitest';
import { splitThoughts } from '../../../src/dialects/openai/thoughts.js';
import { MOST_PARTS } from '../../../src/dialects/turns/writer.js';
import { sse } from '../../support/backends/server.js';
import { chunk, speech } from '../../support/backends/speech.js';
import { file, outline, talkTo } from './rig.js';

const call = (index: number, fields: object, id?: string) =>
  chunk({ tool_calls: [{ index, id, type: id && 'function', function: fields }] });
const stop = [chunk({}, 'stop'), '[DONE]'];
const officialClient = (origin: string) =>
  new OpenAI({ baseURL: `${origin}/v1`, apiKey: 'none', maxRetries: 0 });

it('sends and reads what the official client does', async () => {
  const rig = await talkTo('openai', { path: '/v1/', attributes: { model: 'fern-1' } });
  const stream = sse(
    chunk({ role: 'assistant', content: null }),
    chunk({ content: 'Let me ' }),
    chunk({ content: 'look.' }),
    call(0, { name: 'stock', arguments: '' }, 'call-1'),
    call(0, { arguments: '{"plant":' }),
    call(0, { arguments: '"fern"}' }),
    call(1, { name: 'price', arguments: '{"sku":7}' }, 'call-2'),
    chunk({}, 'tool_calls'),
    { ...chunk({}), choices: [], usage: { total_tokens: 9 } },
    '[DONE]',
  );
  rig.backend.usual = (response) => response.end(stream);
  const { id, blocks } = await rig.ask('Ferns?');
  const official = await officialClient(rig.backend.origin)
    .chat.completions.stream({ model: 'fern-1', messages: [{ role: 'user', content: 'Ferns?' }] })
    .finalChatCompletion();
  const [ours, theirs] = rig.backend.requests;
  expect([ours!.url, ours!.body]).toEqual([theirs!.url, theirs!.body]);
  const { content, tool_calls } = official.choices[0]!.message;
  expect(id).toBe(official.id);
  expect(blocks).toMatchObject([
    { text: content },
    ...tool_calls!.map(({ function: { name, arguments: input } }) => ({
      tool: name,
      text: JSON.stringify(JSON.parse(input), undefined, 2),
      state: 'done',
    })),
  ]);
});

it('finds the same error in a stream as the official client', async () => {
  const rig = await talkTo('openai');
  rig.backend.usual = (response) => response.end(speech.openai.error('Model is unloaded'));
  await rig.ask('Ferns?');
  const thrown = await officialClient(rig.backend.origin)
    .chat.completions.stream({ model: 'fern-1', messages: [{ role: 'user', content: 'Ferns?' }] })
    .finalChatCompletion()
    .catch((error) => error.message);
  expect(rig.told).toEqual([`The backend reports: ${thrown}`]);
});

it('sends the history without the greeting or a failed message, and with sides that alternate', async () => {
  const rig = await talkTo('openai', { attributes: { greeting: 'Welcome' } });
  await rig.ask('One');
  rig.backend.next((response) => response.writeHead(500).end());
  await rig.ask('Lost');
  rig.backend.next(speech.openai.error('No reply'));
  await rig.ask('Two');
  await rig.ask('Three');
  expect(rig.body().messages).toEqual([
    { role: 'user', content: 'One' },
    { role: 'assistant', content: 'echo: One' },
    { role: 'user', content: 'Two\n\nThree' },
  ]);
});

it('sends files that were picked together as one question', async () => {
  const rig = await talkTo('openai');
  rig.say(file('leaf.png', 'image/png'));
  await rig.ask(file('order.pdf', 'application/pdf', 'What is this?'));
  expect(rig.backend.requests).toHaveLength(1);
  expect(rig.body().messages[0].content).toEqual([
    { type: 'image_url', image_url: { url: 'data:image/png;base64,bGVhZg==' } },
    {
      type: 'file',
      file: { filename: 'order.pdf', file_data: 'data:application/pdf;base64,bGVhZg==' },
    },
    { type: 'text', text: 'What is this?' },
  ]);
});

it.each([
  [
    'reasoning_content',
    [{ reasoning_content: 'Low ' }, { reasoning_content: 'light' }, { content: '\n\nShade.' }],
  ],
  ['reasoning', [{ reasoning: 'Low light', content: '' }, { content: 'Shade.' }]],
  [
    '<think>',
    [{ content: '<thi' }, { content: 'nk>Low light</' }, { content: 'think>\n\nShade.' }],
  ],
])('folds %s away, and never sends it back', async (_, deltas) => {
  const rig = await talkTo('openai');
  rig.backend.next(sse(...deltas.map((delta) => chunk(delta)), ...stop));
  expect((await rig.ask('Ferns?')).blocks).toMatchObject([
    { kind: 'step', text: 'Low light', state: 'done' },
    { text: 'Shade.' },
  ]);
  await rig.ask('Thanks');
  expect(rig.body().messages[1].content).toBe('Shade.');
});

it('splits thought from answer the same wherever the text is cut', () => {
  const split = (pieces: string[]) => {
    const parts = ['', ''];
    const thoughts = splitThoughts(
      (text) => (parts[0] += text),
      (text) => (parts[1] += text),
    );
    pieces.forEach(thoughts.take);
    thoughts.flush();
    return parts;
  };
  const bits = fc.array(fc.constantFrom('<think>', '</think>', '<', '</t', 'a', ' ', 'think>'));
  fc.assert(
    fc.property(bits, (pieces) => {
      expect(split([...pieces.join('')])).toEqual(split([pieces.join('')]));
    }),
    { seed: 7, numRuns: 300 },
  );
});

it('lists each source once, after the text, and links only to the web', async () => {
  const rig = await talkTo('openai');
  const cite = (title: string, url: string) => ({
    type: 'url_citation',
    url_citation: { title, url },
  });
  rig.backend.next(
    sse(
      { ...chunk({ content: 'Shade ' }), citations: ['https://fernhill.test/care'] },
      chunk({
        annotations: [cite('Care', 'https://fernhill.test/care'), cite('Trick', 'javascript:go()')],
      }),
      chunk({ content: 'is best.' }),
      ...stop,
    ),
  );
  expect((await rig.ask('Ferns?')).blocks).toMatchObject([
    { text: 'Shade is best.' },
    {
      sources: [
        { title: 'Care', url: 'https://fernhill.test/care' },
        { title: 'Trick', url: undefined },
      ],
    },
  ]);
});

it.each([
  [
    'a whole completion',
    JSON.stringify({ choices: [{ message: { content: 'No.' } }] }, undefined, 2),
  ],
  ['a refusal', sse(chunk({ content: null, refusal: 'No.' }), ...stop)],
  ['a list of parts', sse(chunk({ content: [{ type: 'text', text: 'No.' }] }), ...stop)],
  ['a stream without [DONE]', sse(chunk({ content: 'No.' }, 'stop'))],
  ['the rest after an event that is not JSON', sse('{oops', chunk({ content: 'No.' }), ...stop)],
])('reads %s', async (_, body) => {
  const rig = await talkTo('openai');
  rig.backend.next(body);
  expect(await rig.ask('Ferns?')).toMatchObject({ blocks: [{ text: 'No.' }], fault: undefined });
});

it('ends the reply at [DONE], though the connection stays open', async () => {
  const rig = await talkTo('openai');
  rig.backend.hold(rig.backend.whole('a', 'Shade.'));
  await rig.ask('Ferns?');
  expect(outline(await rig.ask('Thanks'))).toEqual(['echo: Thanks']);
  expect(rig.backend.requests[0]!.aborted).toBe(false);
});

it('marks a reply that ran out of tokens', async () => {
  const rig = await talkTo('openai');
  rig.backend.next(sse(chunk({ content: 'Ferns li' }, 'length'), '[DONE]'));
  expect(await rig.ask('Ferns?')).toMatchObject({ blocks: [{ text: 'Ferns li' }], fault: 'cut' });
  expect(rig.told).toEqual(['The model stopped early, with finish_reason "length"']);
});

it('gives up on a reply with too many parts', async () => {
  const rig = await talkTo('openai');
  rig.backend.next(
    sse(...Array.from({ length: MOST_PARTS + 1 }, (_, at) => call(at, { name: 'loop' }))),
  );
  expect((await rig.ask('Ferns?')).blocks).toHaveLength(MOST_PARTS);
  expect(rig.told).toEqual([`A reply has more than ${MOST_PARTS} parts`]);
});

it('leaves all the files of a refused question out of the next one', async () => {
  const rig = await talkTo('openai');
  rig.backend.next((response) => response.writeHead(400).end());
  rig.say(file('leaf.heic', 'image/heic'));
  await rig.ask(file('moss.png', 'image/png', 'What are these?'));
  await rig.ask('Never mind');
  expect(rig.body().messages).toEqual([{ role: 'user', content: 'Never mind' }]);
});

it('asks once for a double click on Regenerate', async () => {
  const rig = await talkTo('openai');
  await rig.ask('Ferns?');
  await rig.settle(() => [1, 2].forEach(() => rig.dispatch({ type: 'regenerate' })));
  await rig.ask('Thanks');
  expect(rig.backend.heard()).toEqual(['Ferns?', 'Ferns?', 'Thanks']);
});

it('waits out Retry-After before it regenerates again', async () => {
  const rig = await talkTo('openai');
  await rig.ask('Ferns?');
  rig.backend.next((response) => response.writeHead(429, { 'retry-after': '50' }).end());
  await rig.settle(() => rig.dispatch({ type: 'regenerate' }));
  expect(rig.chat().fault).toBe('busy');
  rig.dispatch({ type: 'retry' });
  await expect.poll(() => rig.chat().typing).toBe(true);
  rig.dispatch({ type: 'stop' });
  await expect.poll(() => rig.chat().typing).toBe(false);
  expect(rig.backend.requests).toHaveLength(2);
});

it('warns the owner of an API key in the page, without repeating it', async () => {
  const headers = `{"Authorization":"Bearer sk-${'a'.repeat(40)}"}`;
  const rig = await talkTo('openai', { attributes: { headers } });
  await expect.poll(() => rig.told.join()).toMatch(/^An API key is in the page/);
  expect(rig.told.join()).not.toContain('sk-');
});
