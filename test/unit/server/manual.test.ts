import { mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { serveKeys } from '../../../src/server/commands/config.js';
import { describeKey, type Keys } from '../../../src/server/config-keys.js';
import { budgetKeys } from '../../../src/server/connectors/openai/budget.js';
import { relayKeys } from '../../../src/server/settings.js';
import { runCommand, runNode } from '../../support/command.js';
import { folderOf } from '../../support/folder.js';
import { examplesIn, sectionOf } from '../../support/manual.js';
import { useRedis } from '../../support/redis.js';
import { mailbox, startBot, textsOf, visitOverSocket } from '../../support/relay.js';

const examples = [...examplesIn('relay'), ...examplesIn('recipes')];
const example = (words: string) => examples.find((text) => `${text}\n`.includes(words));
const onRedis = useRedis();

/** Runs the page's command that holds `words` beside the page's files, with our own servers. */
async function run(words: string, { botUrl = '', env = {} } = {}) {
  const ours = (text: string) =>
    text.replace('http://127.0.0.1:3000', botUrl).replace(/redis:\/\/\S+/, onRedis().redis);
  const cwd = folderOf({
    'relay.yaml': ours(example('# relay.yaml')),
    'bot.mjs': example('// bot.mjs'),
  });
  const [variables, args] = ours(example(words)).split('npx tessera-chat ');
  const command = runCommand(args.trim().split(' '), {
    cwd,
    env: { PORT: '0', ...Object.fromEntries(new URLSearchParams(variables.trim())), ...env },
  });
  onTestFinished(async () => void (await command.stop()));
  const url = await command.url();
  return { ...command, url, visitor: await visitOverSocket(url) };
}

it('relays to a webhook, prints the tag, and takes a push', async () => {
  const bot = await startBot(({ url }, response) => response.end(`Hello from ${url}`));
  const env = { TESSERA_BOT_SECRET: 'your-secret' };
  const { url, visitor, printed } = await run('serve --bot-url', { botUrl: bot.url, env });
  const tag = example('<script').replaceAll(':8787', `:${new URL(url).port}`);
  expect(await printed(/<script.*<\/script>/)).toBe(
    tag.replace(/\s+/g, ' ').replace(/ (?=>|$)/g, ''),
  );
  await visitor.say('Hi');
  expect((await visitor.next()).text).toBe('Hello from /webhook');

  const push = example('POST /bot').replace('CONVERSATION_ID', visitor.conversationId);
  const [, method, path, name, value, body] = /(\w+) (.*)\n(.*): (.*)\n\n(.*)/.exec(push);
  await fetch(url + path, { method, headers: { [name]: value }, body });
  expect((await visitor.next()).text).toBe('Your fern has shipped.');
});

it('relays to a model from a configuration file', async () => {
  const model = await startBot((_, response) =>
    response.end('{"choices":[{"message":{"content":"Weekly."}}]}'),
  );
  const { visitor, output } = await run('serve relay.yaml', { botUrl: model.url });
  await visitor.say('How often?');
  expect((await visitor.next()).delta).toBe('Weekly.');
  expect(model.calls[0]).toMatchObject({
    url: '/v1/chat/completions',
    headers: { authorization: 'Bearer your-key' },
    json: { messages: [{ content: expect.stringMatching('Fernhill') }, { content: 'How often?' }] },
  });
  expect(JSON.stringify(output)).not.toMatch(/your-key|How often|Weekly/);
});

it('relays to a Tiledesk bot', async () => {
  const hooks = mailbox();
  const bot = await startBot(({ json }, response) => (hooks.put(json), response.end()));
  const { url, visitor } = await run('--bot tiledesk', { botUrl: bot.url });
  await visitor.say('Hi');
  const { payload, token } = await hooks.next();
  await fetch(`${url}/bot/tiledesk/${payload.id_project}/requests/${payload.recipient}/messages`, {
    method: 'POST',
    headers: { authorization: `JWT ${token}` },
    body: '{"text":"Hello"}',
  });
  expect((await visitor.next()).text).toBe('Hello');
});

it.each(['--handler bot.mjs\n', '--redis'])('runs the handler with %j', async (words) => {
  const { visitor } = await run(words);
  await visitor.say('one');
  await visitor.say('two');
  expect(textsOf(await visitor.take(6))).toEqual([
    'Message 1: ',
    'one',
    true,
    'Message 2: ',
    'two',
    true,
  ]);
});

it('mounts in a server of your own', async () => {
  const cwd = folderOf({ 'server.mjs': example('// server.mjs') });
  mkdirSync(join(cwd, 'node_modules'));
  symlinkSync(process.cwd(), join(cwd, 'node_modules/tessera-chat'), 'junction');
  const server = runNode(['server.mjs'], { cwd, env: { PORT: '0' } });
  onTestFinished(async () => void (await server.stop()));
  const url = `http://127.0.0.1:${await server.printed(/(?<=port: )\d+(?=\D)/)}`;
  const visitor = await visitOverSocket(url);
  await visitor.say('Hi');
  expect((await visitor.next()).text).toBe('You said: Hi');
  expect(await (await fetch(`${url}/chatter`)).text()).toBe('The rest of the site');
});

it('lists every key with its default', () => {
  const rows = [
    ...(sectionOf('relay', 'Configuration') + sectionOf('relay', 'OpenAI-compatible')).matchAll(
      /^\| `([\w.]+)` +\|(.*?)\|/gm,
    ),
  ];
  const budget = Object.entries(budgetKeys).map(([name, key]) => [`bot.${name}`, key]);
  const keys: Keys = { ...serveKeys, ...relayKeys, ...Object.fromEntries(budget) };
  expect(rows.map(([, name, value]) => [name, value.trim()])).toEqual(
    Object.entries(keys).map(([name, key]) => [name, String(describeKey(key).default ?? '')]),
  );
});
