import { readFileSync } from 'node:fs';
import { expect, it, onTestFinished } from 'vitest';
import { runCommand } from '../../support/command.js';
import { folderOf } from '../../support/folder.js';
import { startRedis } from '../../support/redis.js';
import { mailbox, startBot, textsOf, visitOverSocket } from '../../support/relay.js';

function run(...call: Parameters<typeof runCommand>) {
  const command = runCommand(...call);
  onTestFinished(async () => void (await command.stop()));
  return command;
}

it('prints its version and its help, and refuses an unknown command', async () => {
  const [version, help, wrong] = await Promise.all(
    [['--version'], ['serve', '--help'], ['srve']].map((args) => run(args).ended),
  );
  expect(version.stdout.trim()).toBe(JSON.parse(readFileSync('package.json', 'utf8')).version);
  expect(help.stdout).toMatch(/--public-url[^]*--bot openai[^]*TESSERA_BOT_API_KEY/);
  expect(wrong).toMatchObject({ code: 2, stderr: expect.stringMatching('srve: not a command') });
});

it('runs check, and exits with its code', async () => {
  const cwd = folderOf({ 'bad.json': '{"type":"image"}' });
  const { code, stdout } = await run(['check', 'bad.json'], { cwd }).ended;
  expect(code).toBe(1);
  expect(stdout).toMatch(/bad\.json.*metadata/);
});

it('runs the demo until Ctrl+C', async () => {
  const demo = run(['demo', '--port', '0']);
  expect(await (await fetch(await demo.url())).text()).toMatch('Fernhill');
  expect((await demo.stop('SIGINT')).code).toBe(0);
});

it('names the key when the port is taken, the handler is broken or Redis refuses', async () => {
  const [taken, redis] = await Promise.all([startBot(() => {}), startRedis()]);
  onTestFinished(() => redis.stop());
  const cwd = folderOf({ 'bot.mjs': 'export const answer = () => {};' });
  const failures = [
    ['--bot-url', taken.url, '--port', new URL(taken.url).port],
    ['--handler', 'bot.mjs'],
    ['--bot-url', taken.url, '--redis', redis.url.replace('//', '//nobody:hunter2@')],
  ].map((flags) => run(['serve', ...flags], { cwd, env: { PORT: '0' } }).ended);
  const ends = await Promise.all(failures);
  expect(
    ends.map(({ code, stderr }) => [code, /^tessera-chat: (\w+):/m.exec(stderr)?.[1]]),
  ).toEqual([
    [2, 'port'],
    [2, 'handler'],
    [2, 'redis'],
  ]);
  expect(ends[2].stderr).not.toContain('hunter2');
});

it('finishes the reply under way on SIGTERM, logs in JSON, and exits with 0', async () => {
  const responses = mailbox();
  const bot = await startBot((_, response) => responses.put(response));
  const relay = run(['serve', '--port', '0', '--stop-seconds', '60', '--bot-url', bot.url]);
  const url = await relay.url();
  const visitor = await visitOverSocket(url);
  await visitor.say('Hi');
  const response = await responses.next();
  const ended = relay.stop('SIGTERM');
  await expect.poll(async () => (await fetch(`${url}/chat/health`)).status).toBe(503);
  response.end('Goodbye');
  expect(await visitor.closed).toBe(1012);
  expect(textsOf(visitor.all)).toEqual(['Goodbye']);
  const { code, stderr } = await ended;
  expect(code).toBe(0);
  const lines = stderr.trim().split('\n');
  expect(lines.map((line) => JSON.parse(line).event)).toEqual(['listening', 'stopping']);
});
