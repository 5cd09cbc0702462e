import { expect, it } from 'vitest';
import { History } from '../../../src/server/connectors/openai/history.js';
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
