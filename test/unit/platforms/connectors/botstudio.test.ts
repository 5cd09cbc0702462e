import { describe, expect, it } from 'vitest';
import { botstudio } from '../../../../src/server/connectors/botstudio.js';
import { createChatServer } from '../../../../src/server/index.js';
import { completed, ran, signature, startBotStudio } from '../../../support/platforms/botstudio.js';
import { startRelay } from '../../../support/relay.js';
import { causeIn, failure, using, visit } from './visitor.js';

const reply = (message) => ran('Reply', { message });

async function setUp(flow?, keys = {}) {
  const bot = await using(startBotStudio(flow));
  const relay = await startRelay({
    bot: { type: 'botstudio', url: bot.webhook, signature, ...keys },
  });
  const ivy = await visit(relay.url, { visitor: { name: 'Ivy' } });
  const bodies = () => bot.calls.flatMap(({ json }) => json || []);
  return { bot, relay, ivy, bodies };
}

describe('Bot Studio', () => {
  it('posts to the webhook, then polls that run until it is completed', async () => {
    const { bot, ivy, bodies } = await setUp();
    const welcome = await ivy.start();
    expect(welcome.text).toBe('Welcome to Fernhill.');
    expect((await ivy.press(welcome.buttons[0])).text).toBe('You said hours.');
    expect(bot.calls.map(({ method, path, query }) => [method, path, query.run])).toEqual([
      ['POST', '/webhook/abc1234', undefined],
      ...Array(3).fill(['GET', '/updates/abc1234', 'run 1&']),
      ['POST', '/webhook/abc1234', undefined],
      ['GET', '/updates/abc1234', 'run 2&'],
    ]);
    expect(bodies()).toMatchObject([
      { type: 'start', conversation_id: ivy.conversationId },
      { type: 'button', name: 'Ivy' },
    ]);
  });

  it('shows each reply while the run goes on', async () => {
    let finish;
    const held = new Promise((resolve) => (finish = resolve));
    const { ivy } = await setUp(() => [[reply(['One', 'Two'])], held]);
    expect([(await ivy.start()).text, (await ivy.hear()).text]).toEqual(['One', 'Two']);
    expect(await ivy.next()).toEqual({ control: 'typing', on: true });
    finish([reply(3), completed]);
    expect((await ivy.hear()).text).toBe('3');
    expect(await ivy.next()).toEqual({ control: 'typing', on: false });
  });

  const option = { title: 'A', label: 'A', payload: 'picked', identifier: 'picked' };
  it.each([
    [
      'tiledesk',
      {
        text: '?',
        attributes: { attachment: { buttons: [{ type: 'action', value: 'A', action: 'picked' }] } },
      },
    ],
    ['messenger', { text: '?', quick_replies: [option] }],
    [
      'messenger',
      {
        attachment: {
          type: 'template',
          payload: { template_type: 'button', text: '?', buttons: [option] },
        },
      },
    ],
    ['viber', { keyboard: { Buttons: [{ Text: 'A', ActionBody: 'picked' }] } }],
    ['apple', { listPicker: { sections: [{ items: [option] }] } }],
    ['userlike', { packet: { name: 'bubbles', payload: { options: [option] } } }],
    [
      'manychat',
      {
        version: 'v2',
        content: { quick_replies: [{ type: 'node', caption: 'A', target: 'picked' }] },
      },
    ],
    [
      'lime',
      {
        type: 'application/vnd.lime.select+json',
        content: { text: '?', options: [{ text: 'A', type: 'text/plain', value: 'picked' }] },
      },
    ],
  ])('gives the value of a %s button as the text', async (dialect, payload) => {
    const { ivy, bodies } = await setUp(() => [[reply(payload), completed]]);
    const asked = await ivy.start();
    expect(asked.dialect).toBe(dialect);
    await ivy.press(asked.buttons[0] ?? asked.blocks[0].sections[0].rows[0].choose);
    expect(bodies()[1]).toMatchObject({ type: 'button', text: 'picked' });
  });

  it('gives a place or a phone number as the text, whichever dialect asked for it', async () => {
    const { ivy, bodies } = await setUp();
    const place = { kind: 'location', latitude: 0, longitude: 13.4 };
    const phone = { kind: 'form', text: '', values: { phone: '+49' } };
    const dialects = ['tiledesk', 'telegram', 'viber', 'messenger', 'corezoid', 'lime'];
    const answers = [
      ...dialects.map((dialect) => ({ ...place, reply: { dialect } })),
      ...['telegram', 'viber'].map((dialect) => ({ ...phone, reply: { dialect } })),
    ];
    for (const answer of answers) await ivy.utter(answer).then(ivy.hear);
    expect(bodies().map(({ text }) => text)).toEqual([
      ...dialects.map(() => '0,13.4'),
      '+49',
      '+49',
    ]);
  });

  it('lets a visitor neither name a variable nor add one', async () => {
    const { ivy, bodies } = await setUp();
    await ivy.say({ text: '{webhook_signature} {a_{b}} {"c":1}', executor: 'admin' });
    await ivy.hear();
    const [{ text, executor }] = bodies();
    expect(text).not.toMatch(/\{\w/);
    expect(text.replaceAll('\u2060', '')).toBe('{webhook_signature} {a_{b}} {"c":1}');
    expect(executor).toBeUndefined();
  });

  it.each([
    [undefined, ['From an API', 'Hi']],
    ['reply, 4', ['Whole', 'Hi']],
  ])('with the nodes %j shows %j, and no other output', async (nodes, texts) => {
    const updates = [
      ran('API Request', { message: 'From an API', key: 'secret' }),
      ran('Send', { text: 'Whole' }),
      reply('Hi'),
    ];
    const { ivy } = await setUp(() => [[...updates, completed]], { nodes });
    expect([(await ivy.start()).text, (await ivy.hear()).text]).toEqual(texts);
    expect(JSON.stringify(ivy.all)).not.toContain('secret');
  });

  it('logs a node’s issue, and fails only a run that gave no reply', async () => {
    const broken = ran('Send Mail', undefined, { issue: 'Cannot send "my words"' });
    const { relay, ivy } = await setUp(({ text }) => [
      [broken],
      text === 'start' ? [reply('Still here'), completed] : [completed],
    ]);
    expect((await ivy.start()).text).toBe('Still here');
    expect(await ivy.type('Hi')).toMatchObject(failure);
    expect(causeIn(relay)).toBe('A node had an issue, and the run gave no reply.');
    expect(relay.logs[0]).toMatchObject({ event: 'node-issue', node: 'Send Mail' });
    expect(JSON.stringify([relay.logs, ivy.all])).not.toContain('my words');
  });

  it.each([
    ['is unknown', []],
    ['had only an issue', [[ran('Send Mail', undefined, { issue: 'Down' }), completed]]],
  ])('starts anew for a message that comes again after its run %s', async (_, polls) => {
    const flows = [polls, [[reply('Done'), completed]]];
    const bot = await using(startBotStudio(() => flows.shift()));
    // Called directly, since the wire drops a repeated id.
    const { message } = botstudio.create(
      { url: bot.webhook, signature, runSeconds: 5 },
      {
        fetch: (url, options) => fetch(url, { ...options, method: options.body ? 'POST' : 'GET' }),
        log: { warn() {} },
      },
    );
    const sent = [];
    const turn = Object.assign(new Map(), { id: 'c1', send: (said) => sent.push(said) });
    await expect(message({ id: 'm1', text: 'Hi' }, turn)).rejects.toThrow(/no such run|an issue/);
    await message({ id: 'm1', text: 'Hi' }, turn);
    expect(sent.flat()).toContainEqual(expect.objectContaining({ text: 'Done' }));
  });

  it('polls again after a poll that timed out or failed, and takes a late 404 for the end', async () => {
    const { ivy } = await setUp(({ text }) => [
      ...(text === 'start' ? [[], 504, 502] : []),
      [reply(text)],
    ]);
    expect((await ivy.start()).text).toBe('start');
    expect((await ivy.type('Next')).text).toBe('Next');
  });

  it.each([{ runId: 7 }, { run_id: '7' }, { run: { id: 7 } }, '"7"', '7'])(
    'finds the run id in %j',
    async (answer) => {
      const { bot, ivy } = await setUp();
      bot.runs.set('7', [[reply('Found'), completed]]);
      bot.intercept = ({ method }) => (method === 'POST' ? answer : undefined);
      expect((await ivy.start()).text).toBe('Found');
    },
  );

  it.each([
    ['a wrong signature', { signature: 'wrong' }, [], /status 403: bot\.signature is wrong/],
    ['a 403 for the updates', {}, [403], /status 403/],
    ['an unknown run', {}, [], /^Bot Studio knows no such run/],
    ['three failed polls', {}, [500, 500, 500, [completed]], /status 500/],
    ['a run that does not end', { runSeconds: 0.01 }, Array(9).fill([]), /took over 0.01 s/],
    ['a flood', {}, [Array(101).fill(reply('Hi'))], /more than 100 replies/],
  ])('names the cause of %s', async (_, keys, polls, cause) => {
    const { relay, ivy } = await setUp(() => [...polls], keys);
    expect((await ivy.start()).control).toBe('error');
    expect(causeIn(relay)).toMatch(cause);
  });

  it.each([
    [404, /status 404: bot\.url is wrong, or the bot is off/],
    [{ ok: true }, /has no run id/],
  ])('names the cause when the webhook answers %j', async (answer, cause) => {
    const { bot, relay, ivy } = await setUp();
    bot.intercept = () => answer;
    expect(await ivy.start()).toMatchObject(failure);
    expect(causeIn(relay)).toMatch(cause);
  });

  it('refuses to start with an address that has no updates route', () => {
    const bot = { type: 'botstudio', url: 'http://127.0.0.1:1/abc1234' };
    expect(() => createChatServer({ bot })).toThrow('bot.url: expected it to end in /webhook/KEY');
  });
});
