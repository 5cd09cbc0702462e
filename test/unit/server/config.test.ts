import { join } from 'node:path';
import { expect, it } from 'vitest';
import { readConfig, withSource } from '../../../src/server/commands/config.js';
import { createChatServer } from '../../../src/server/index.js';
import { folderOf } from '../../support/folder.js';

const url = 'http://127.0.0.1/bot';
const yaml = `port: 9000\norigins:\n  - https://fernhill.test\nbot:\n  url: ${url}\n  secret: \${SECRET}\n`;
const fileOf = (content: string | Uint8Array, name = 'relay.yaml') =>
  join(folderOf({ [name]: content }), name);

/** The error that `serve` would stop with. Nothing listens, and no bot is called. */
async function errorOf(args: string[], environment = {}) {
  let config;
  try {
    config = await readConfig(args, environment);
    await createChatServer(config.options).close();
  } catch (thrown) {
    const error = withSource(thrown, config?.sources ?? {}) as Error;
    return `${error.name} ${error.message}`;
  }
}

it('needs only the URL of a bot, and stays on loopback', async () => {
  expect(await readConfig(['--bot-url', url], {})).toMatchObject({
    host: '127.0.0.1',
    port: 8787,
    options: { bot: { type: 'webhook', url } },
  });
});

it('takes flags over the environment, and that over the file', async () => {
  const file = fileOf(yaml);
  const portOf = async (flags: string[], more = {}) =>
    (await readConfig([file, ...flags], { SECRET: 's', ...more })).port;
  expect(await portOf([])).toBe(9000);
  expect(await portOf([], { PORT: '9001' })).toBe(9001);
  expect(await portOf([], { PORT: '9001', TESSERA_PORT: '9002' })).toBe(9002);
  expect(await portOf(['--port=9003'], { TESSERA_PORT: '9002' })).toBe(9003);
});

it('joins a list from repeated flags and commas', async () => {
  const flags = ['--origins', 'https://a.test, https://b.test/', '--origins=https://c.test'];
  const { options } = await readConfig(['--bot-url', url, ...flags], {});
  expect(options.origins).toEqual(['https://a.test', 'https://b.test', 'https://c.test']);
});

it('finds a handler beside the file that names it', async () => {
  const file = fileOf('handler: ./bot.mjs');
  expect((await readConfig(['--config', file], {})).handler).toBe(join(file, '../bot.mjs'));
});

it.each([
  ['a byte-order mark and CRLF', `\uFEFF${yaml.replaceAll('\n', '\r\n')}`],
  ['UTF-16', Buffer.from(`\uFEFF${yaml}`, 'utf16le')],
  ['other letter case', yaml.replace(/^ *\w+:/gm, (key) => key.toUpperCase())],
  ['a number as text', yaml.replace('9000', '" 9000"')],
  [
    'JSON with a comment and a last comma',
    `// Ours\n{"port":9000,"origins":"https://fernhill.test","bot":{"url":"${url}","secret":"\${SECRET}"},}`,
  ],
])('reads a file with %s as the clean one', async (_, content) => {
  const environment = { SECRET: 'a: "b"\n$&' };
  const clean = await readConfig([fileOf(yaml)], environment);
  expect(clean.options.bot).toMatchObject({ secret: environment.SECRET });
  const read = await readConfig([fileOf(content)], environment);
  expect(read).toEqual({ ...clean, sources: read.sources });
});

it.each([
  ['', 'bot: missing'],
  ['--bot-url', 'bot.url: --bot-url needs a value'],
  ['--bot-url localhost:3000', 'bot.url: expected a URL'],
  ['--bot-url URL --bot slack', 'bot.type: expected one of webhook, '],
  ['--bot-url URL --bot openai', 'bot.model: missing'],
  [
    '--bot-url URL --bot-secret hunter2',
    'bot.secret: other users can read a command line, so set TESSERA_BOT_SECRET',
  ],
  [
    '--bot-url URL --bot openai --bot-model m --bot-params {"top_p":"n/a"}',
    'bot.params.top_p: expected a number',
  ],
  ['--bot-url URL --prot 80', '--prot: not a setting'],
  ['--bot-url URL --model small', '--model: belongs to the bot, as --bot-model'],
  ['--bot-url URL -p 80', '-p: not a flag'],
  ['--bot-url URL --port eighty', 'port: expected a number'],
  ['--bot-url URL --port 70000', 'port: expected a number from 0 to 65535'],
  ['--bot-url URL --origins fernhill.test', 'origins: expected a list of origins'],
  ['--bot-url URL --redis hunter2', 'redis: expected a URL that begins with redis://'],
  ['absent.yaml', 'absent.yaml: no such file'],
])('refuses "serve %s"', async (line, start) => {
  const error = await errorOf(line.replace('URL', url).split(' ').filter(Boolean));
  expect(error).toContain(`ConfigError ${start}`);
  expect(error).not.toContain('hunter2');
});

it.each([
  [yaml, / bot\.secret: the environment variable SECRET is not set$/],
  [`orgins: []\nbot: {url: "${url}"}`, / orgins: not a key; the keys are .*origins/],
  [`bot: {url: "${url}", secert: hunter2}`, / bot\.secert: not a key/],
  [`bot: {url: "${url}", headers: {"a b": hunter2}}`, / bot\.headers: expected an object of/],
  ['bot: webhook', / bot: expected keys/],
  ['port: 1\nport: 2', /relay\.yaml:2: /],
  ['bot:\n  secret: hunter2: x', /relay\.yaml:2: /],
  ['{\n"secret": hunter2 }', /relay\.yaml:2: /],
  ['', /relay\.yaml: expected keys/],
])('names the key or line that is wrong in %j, and no value', async (content, pattern) => {
  const error = await errorOf([fileOf(content)]);
  expect(error).toMatch(pattern);
  expect(error).not.toContain('hunter2');
});

const model = `type: openai, url: "${url}", model: m`;

it.each([
  [`url: ${url}`, 'url: belongs under bot, as bot: { url: … }'],
  [`bot-url: ${url}`, 'bot-url: belongs under bot, as bot: { url: … }'],
  [`api_key: hunter2\nbot: {${model}}`, 'api_key: belongs under bot, as bot: { apiKey: … }'],
  [`bot: {${model}, port: 80}`, 'bot.port: belongs at the top level, not under bot'],
  [`bot: {url: "${url}", model: m}`, 'bot.model: not a key of webhook; set bot.type to openai'],
  ...['.nan', 'NaN', '.inf', '1e999', 'n/a', '10s', 'true', '-1', '65536'].map((value) => [
    `port: ${value}\nbot: {${model}}`,
    'port: expected a number from 0 to 65535',
  ]),
  [`history_days: 0\nbot: {${model}}`, 'historyDays: expected a number from 0.000001 to 36500'],
  [`proxies: 1.5\nbot: {${model}}`, 'proxies: expected a whole number'],
  [`jwtSecret: .nan\nbot: {${model}}`, 'jwtSecret: expected text'],
  [`bot: {${model}, historyChars: .nan}`, 'bot.historyChars: expected a number from 0 to 4000000'],
  [`bot: {${model}, params: {top_p: NaN}}`, 'bot.params.top_p: expected a number'],
])('names the file and the key in %j', async (content, message) => {
  const file = fileOf(content);
  expect(await errorOf([file])).toBe(`ConfigError ${file}: ${message}`);
});

it('blames the variable or the flag that overrides the file', async () => {
  const file = fileOf(`port: 80\nbot: {${model}}`);
  expect(await errorOf([file], { PORT: 'NaN' })).toMatch(/^ConfigError PORT: port: expected/);
  expect(await errorOf([file, '--port=NaN'])).toMatch(/^ConfigError port: expected/);
});

it('names a misspelt variable of the bot', async () => {
  const error = await errorOf(['--bot-url', url], { TESSERA_BOT_SECERT: 's' });
  expect(error).toContain('TESSERA_BOT_SECERT: not a setting');
});

it('names a wrong option of createChatServer', () => {
  expect(() => createChatServer()).toThrow(/^bot: missing/);
  expect(() => createChatServer({ handler: 'bot.js' as never })).toThrow(
    /^handler: expected a function/,
  );
  expect(() => createChatServer({ url } as never)).toThrow(/^url: belongs under bot/);
  expect(() => createChatServer({ handler() {}, uploadBytes: -1 })).toThrow(/^uploadBytes: /);
});
