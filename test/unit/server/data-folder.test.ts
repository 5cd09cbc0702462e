import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, onTestFinished, vi } from 'vitest';
import { runCommand } from '../../support/command.js';
import { folderOf } from '../../support/folder.js';
import { postFrame, startRelay, textsOf, upload, visitOverSocket } from '../../support/relay.js';
import { jwtSecret, tokenFor } from '../../support/tokens.js';

const handler = ({ text }) => text;

/** Streams "Water weekly.", but with HOLD set never gets past the first word. */
const bot = `export default async function* ({ text }, { get, set }) {
  if (text === 'slip') Promise.reject(new Error('Nobody awaits this'));
  if (text === 'remember') return void (await set('plant', 'fern'), yield { text: 'Noted' });
  if (text !== 'how') return void (yield { text: text + ' ' + (await get('plant')) });
  yield 'Water ';
  if (process.env.HOLD) await new Promise(() => {});
  yield 'weekly.';
}`;

function serve(cwd: string, env = {}) {
  const relay = runCommand(['serve', '--port', '0', '--handler', 'bot.mjs'], { cwd, env });
  onTestFinished(async () => void (await relay.stop()));
  return relay;
}

const allBytesIn = (folder: string) =>
  readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => readFileSync(join(entry.parentPath, entry.name), 'latin1'))
    .join();

it('comes back from kill -9 with all that it had acknowledged, and finishes the reply', async () => {
  const cwd = folderOf({ 'bot.mjs': bot });
  const killed = serve(cwd, { HOLD: '1' });
  const first = await visitOverSocket(await killed.url());
  const { conversationId } = first;
  const file = await (
    await upload(await killed.url(), new File(['leaf'], 'a'), conversationId)
  ).json();
  for (const id of ['remember', 'how', 'waiting']) await first.say({ id, text: id });
  expect(textsOf(await first.take(2))).toEqual(['Noted', 'Water ']);
  await killed.stop('SIGKILL');

  const url = await serve(cwd).url();
  const resume = { sent: ['how', 'waiting'] };
  const back = await visitOverSocket(url, { conversationId, after: 'remember.1', resume });
  expect(await back.take(4)).toEqual([
    { control: 'resumed' },
    { id: 'how.1', delta: 'Water ' },
    { id: 'how.1', done: true, text: 'Water weekly.' },
    { id: 'waiting.1', text: 'waiting fern' },
  ]);
  expect(await (await fetch(url + file.url)).text()).toBe('leaf');
  // A repeat is still known, and a handler's stray rejection does not end the relay.
  for (const id of ['remember', 'slip', 'last']) await back.say({ id, text: id });
  expect(textsOf(await back.take(2))).toEqual(['slip fern', 'last fern']);
  expect(readFileSync(join(cwd, 'tessera-data/.gitignore'), 'utf8')).toBe('*\n');
});

it('exports, backs up and deletes by command, whether or not the relay runs', async () => {
  const cwd = folderOf({ 'bot.mjs': bot });
  const relay = serve(cwd, { TESSERA_JWT_SECRET: jwtSecret });
  const token = await tokenFor('ann');
  const ann = await visitOverSocket(await relay.url(), { token });
  await ann.say('12 Moss Lane');
  await ann.take(2);
  const signed = { authorization: `Bearer ${token}` };
  await upload(await relay.url(), new File(['12 Moss Lane'], 'a'), ann.conversationId, signed);
  const run = (...args: string[]) => runCommand(args, { cwd }).ended;

  const [exported] = await Promise.all([run('export-user', 'ann'), run('backup', 'copy')]);
  expect(JSON.parse(exported.stdout).conversations).toMatchObject([
    { title: '12 Moss Lane', messages: [{}, {}], files: [{ size: 12 }] },
  ]);
  expect(allBytesIn(join(cwd, 'tessera-data'))).toContain('Moss Lane');
  const [deleted, fromCopy, again, nowhere] = await Promise.all([
    run('delete-user', 'ann'),
    run('export-user', 'ann', '--data', 'copy'),
    run('backup', 'copy'),
    run('delete-user', 'ann', '--data', 'nowhere'),
  ]);
  expect(deleted.stdout).toBe('Conversations deleted: 1\n');
  expect(allBytesIn(join(cwd, 'tessera-data'))).not.toContain('Moss Lane');
  expect(fromCopy.stdout).toBe(exported.stdout);
  expect(again).toMatchObject({ code: 2, stderr: expect.stringMatching('copy is not empty') });
  expect(nowhere).toMatchObject({ code: 2, stderr: expect.stringMatching('no relay has kept') });
});

it.each([
  ['is in use', 'short', 'another relay is using it'],
  [
    'is in use, and its path is too long for a socket',
    'x'.repeat(120),
    'another relay is using it',
  ],
  ['cannot be written', 'file/data', 'ENOTDIR'],
])('warns and runs from memory when the folder %s', async (_, name, cause) => {
  const data = join(folderOf({ file: '' }), name);
  await startRelay({ handler, data });
  const { visit, logs } = await startRelay({ handler, data });
  expect(logs).toMatchObject([{ event: 'data-unavailable', cause: expect.stringMatching(cause) }]);
  const visitor = await visit();
  await visitor.say('Hi');
  expect((await visitor.next()).text).toBe('Hi');
});

it('gives a folder to just one of the relays that start together', async () => {
  const data = folderOf({});
  const relays = await Promise.all([1, 2, 3].map(() => startRelay({ handler, data })));
  expect(relays.filter(({ logs }) => !logs.length)).toHaveLength(1);
});

it.each([
  ['has format 2', (bytes: Buffer) => (bytes.writeUInt32BE(2, 60), bytes)],
  ["is another program's", (bytes: Buffer) => (bytes.writeUInt32BE(7, 68), bytes)],
  ['is damaged', (bytes: Buffer) => bytes.fill('x', 0, 100)],
])('does not start on a database that %s, and leaves it alone', async (problem, spoil) => {
  const data = folderOf({});
  const path = join(data, 'relay.db');
  await (await startRelay({ handler, data })).chat.close();
  const spoilt = spoil(readFileSync(path));
  writeFileSync(path, spoilt);
  await expect(startRelay({ handler, data })).rejects.toThrow(`data: ${path} ${problem}`);
  expect(readFileSync(path).equals(spoilt)).toBe(true);
});

it('deletes what has expired from the disk, though nobody asks for it', async () => {
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'Date'] });
  onTestFinished(() => void vi.useRealTimers());
  const data = folderOf({});
  const pin = {
    type: 'application/vnd.lime.sensitive+json',
    content: { type: 'text/plain', value: 'PIN 7431' },
  };
  const options = {
    data,
    jwtSecret,
    expireSeconds: 30,
    handler: ({ text }) => (text === 'Kept' ? pin : text),
  };
  const { url, visit } = await startRelay(options);
  const [guest, ann] = [await visit(), await visit({ token: await tokenFor('ann') })];
  await Promise.all([guest.say('Fleeting'), ann.say('Kept'), guest.next(), ann.take(2)]);
  await upload(url, new File(['Fleeting'], 'a'), guest.conversationId);
  expect(allBytesIn(data)).toMatch('PIN 7431');
  vi.advanceTimersByTime(60_000);
  vi.useRealTimers();
  await expect.poll(() => readdirSync(join(data, 'files'))).toEqual([]);
  expect([...new Set(allBytesIn(data).match(/Fleeting|PIN 7431|Kept/g))]).toEqual(['Kept']);
});

it.runIf(existsSync('/usr/bin/prlimit'))(
  'acknowledges nothing while the disk is full, says so, and recovers',
  async () => {
    const cwd = folderOf({ 'bot.mjs': bot });
    const relay = serve(cwd);
    const url = await relay.url();
    const limitFiles = (bytes: string) =>
      execFileSync('prlimit', [`--pid=${relay.pid}`, `--fsize=${bytes}:`]);
    const health = async () => (await fetch(`${url}/chat/health`)).status;
    const first = await visitOverSocket(url);
    const { conversationId } = first;
    await first.say({ id: 'a', text: 'remember' });
    await first.next();

    limitFiles('1');
    const message = { id: 'b', conversationId, text: 'again' };
    expect([(await postFrame(url, message)).status, await health()]).toEqual([503, 503]);
    limitFiles('unlimited');
    expect([await health(), (await postFrame(url, message)).status]).toEqual([200, 200]);
    const back = await visitOverSocket(url, { conversationId });
    expect(textsOf(await back.take(2))).toEqual(['Noted', 'again fern']);
  },
);
