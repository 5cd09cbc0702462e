import { expect, it } from 'vitest';
import { Field } from '../../../src/dialects/field.js';
import { History } from '../../../src/server/connectors/openai/history.js';
import { revisionIn } from '../../../src/server/history/branches.js';
import { historyOf } from '../../../src/server/history/pages.js';
import { copyOf } from '../../../src/server/history/record.js';
import { sse } from '../../support/backends/server.js';
import { chunk } from '../../support/backends/speech.js';
import { startBot, startRelay } from '../../support/relay.js';

const hidden = (attributes: object, text = '') => ({
  text,
  attributes: { subtype: 'info', ...attributes },
});
const says = (content: string) => sse(chunk({ content }), chunk({}, 'stop'));
const calls = (name: string) =>
  sse(
    chunk(
      { tool_calls: [{ index: 0, id: 'c', function: { name, arguments: '{}' } }] },
      'tool_calls',
    ),
  );

async function start(keys = {}) {
  let next: string | undefined;
  const model = await startBot((_, response) =>
    response.writeHead(next ? 200 : 500, { 'content-type': 'text/event-stream' }).end(next),
  );
  const bot = {
    type: 'openai',
    url: `${model.url}/v1`,
    model: 'small',
    totalCallsPerDay: 1000,
    ...keys,
  };
  const visitor = await (await startRelay({ bot })).visit();
  /** Resolves to the last frame. Without `answer` the model fails. */
  async function ask(message: object, answer?: string) {
    next = answer;
    await visitor.say(message);
    for (;;) {
      const frame = await visitor.next();
      if (frame.done || frame.control === 'error') return frame;
    }
  }
  const request = () => model.calls.at(-1).json;
  return {
    visitor,
    ask,
    request,
    contents: () => request().messages.map(({ content }) => content),
  };
}

it('keeps the question and its answer when Regenerate fails, and replaces an earlier answer in place', async () => {
  const { ask, contents } = await start();
  await ask({ id: 'a', text: 'A' }, says('a1'));
  await ask(hidden({ repeats: 'a' }, 'A'));
  await ask({ id: 'b', text: 'B' }, says('b1'));
  expect(contents()).toEqual(['A', 'a1', 'B']);
  await ask(hidden({ repeats: 'a' }, 'A'), says('a2'));
  expect(contents()).toEqual(['A']);
  await ask({ text: 'C' }, says('c1'));
  expect(contents()).toEqual(['A', 'a2', 'B', 'b1', 'C']);
});

it('goes back for an edit, even one that fails, and to the version that the visitor shows', async () => {
  const { visitor, ask, contents } = await start();
  for (const id of 'abc') await ask({ id, text: id.toUpperCase() }, says(`${id}1`));
  await ask({ id: 'e', text: 'Edited', attributes: { edits: 'b' } });
  await ask({ text: 'Edited', attributes: { edits: 'b', repeats: 'e' } }, says('e1'));
  expect(contents()).toEqual(['A', 'a1', 'Edited']);
  await visitor.say(hidden({ shows: 'c.1' }));
  await ask({ text: 'D' }, says('d1'));
  expect(contents()).toEqual(['A', 'a1', 'B', 'b1', 'C', 'c1', 'D']);
});

it('reads the history that version 0.1 stored', () => {
  const history = new History(['a', 'b'].map((id) => ({ id, question: id, answer: id })));
  const old = history.prepareFor('again', { repeats: 'b' });
  expect([old?.id, history.before(old).map(({ id }) => id)]).toEqual(['b', ['a']]);
});

it('stores little for ids that name no message, however long and many they are', () => {
  const long = 'x'.repeat(90_000);
  const revision = revisionIn(new Field({ repeats: long, edits: long, shows: long }));
  expect(Object.values(revision).map((id) => id.length)).toEqual([160, 160, 160]);
  const history = new History([]);
  for (let at = 0; at < 1000; at++) history.show(`${at}${revision.shows}`);
  expect(JSON.stringify(history.toStored(48_000)).length).toBeLessThan(130_000);
});

it('keeps the start of an answer that is longer than the whole history may be', async () => {
  const { ask, contents } = await start({ historyChars: 12 });
  await ask({ text: 'Why?' }, says('Because ferns like shade.'));
  await ask({ text: 'More' }, says('No.'));
  expect(contents()).toEqual(['Why?', 'Because ', 'More']);
});

it.each([
  [{ question: 'q'.repeat(20), answer: 'a'.repeat(20) }, 8, [['qqqq', 'aaaa', undefined]]],
  [{ question: 'q'.repeat(20), answer: 'a' }, 8, [['qqqqqqq', 'a', undefined]]],
  [{ question: 'q', answer: '🌿🌿🌿' }, 4, [['q', '🌿', undefined]]],
  [
    { question: 'q', answer: 'a', file: { url: 'u', name: 'n'.repeat(20) } },
    8,
    [['q', 'a', undefined]],
  ],
  [{ question: 'q', answer: 'a' }, 0, []],
])('cuts %j to %i characters', (exchange, mostChars, kept) => {
  const stored = new History([{ id: 'a', ...exchange }]).toStored(mostChars);
  expect(stored.map(({ question, answer, file }) => [question, answer, file])).toEqual(kept);
});

it('offers the model only the tools that the owner allows, and ends a loop of calls', async () => {
  const { visitor, ask, request } = await start({ tools: 'openPage' });
  const tools = { openPage: { description: 'Opens' }, wipe: { description: 'Wipes' } };
  expect(await ask({ text: 'Wipe', tools }, calls('wipe'))).toMatchObject({ control: 'error' });
  expect(request().tools.map((tool) => tool.function.name)).toEqual(['openPage']);

  const { toolCalls } = await ask({ text: 'Open', tools }, calls('openPage'));
  expect(toolCalls).toEqual([{ id: 'c', name: 'openPage', arguments: '{}' }]);
  const results = { ...hidden({}), tools, toolResults: [{ id: 'c', result: { ok: 1 } }] };
  await visitor.say({ ...results, toolResults: [{ id: 'unasked', result: 1 }] });
  for (let round = 1; round < 10; round++)
    expect(await ask(results, calls('openPage'))).toHaveProperty('toolCalls');
  expect(await ask(results, calls('openPage'))).toMatchObject({ control: 'error' });
  expect(request().messages).toHaveLength(21);
  expect(request().messages[2]).toEqual({ role: 'tool', tool_call_id: 'c', content: '{"ok":1}' });
});

it("gives the user's other devices the version on show", () => {
  const entries = [];
  const add = (id: string, frame: object, answer?: string) => {
    entries.push(copyOf({ ...frame }, id));
    if (answer)
      entries.push({
        part: 'whole',
        id: `${id}.1`,
        time: 0,
        frame: JSON.stringify({ text: answer }),
      });
    return historyOf({ entries }).map((item) => JSON.parse(item.frame).text);
  };
  add('a', { text: 'A' }, 'a1');
  expect(add('failed', hidden({ repeats: 'a' }, 'A'))).toEqual(['A', 'a1']);
  expect(add('again', hidden({ repeats: 'a' }, 'A'), 'a2')).toEqual(['A', 'a2']);
  expect(add('results', { ...hidden({}), toolResults: [{}] }, 'more')).toEqual(['A', 'a2', 'more']);
  add('b', { text: 'B' }, 'b1');
  expect(add('e', { text: 'E', attributes: { edits: 'a' } }, 'e1')).toEqual(['E', 'e1']);
  expect(add('s', hidden({ shows: 'b.1' }))).toEqual(['A', 'a2', 'more', 'B', 'b1']);
  expect(add('t', hidden({ shows: 'a.1' }))).toEqual(['A', 'a1']);
});
