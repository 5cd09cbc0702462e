import { fork } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { cpus } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { WebSocket } from 'ws';
import { multiply, postAs } from './history.js';

const crowd = { conversations: 5000, messages: 5, mostMegabytes: 300 };
const race = { conversations: 100, messages: 200, rounds: 5 };
const leastShare = { memory: 1 / 3, sqlite: 1 / 10 };
const history = { sizes: [10_000, 100_000], exchanges: 3, reads: 400, rounds: 5, mostRatio: 1.25 };
const capMs = 300_000;
const text = 'How often should I water a Boston fern in winter?';
const attributes = { sourcePage: 'https://fernhill.test/ferns', sourceTitle: 'Ferns', lang: 'en' };

const number = (value, digits = 0) => value.toLocaleString('en', { maximumFractionDigits: digits });
const median = (numbers) => numbers.toSorted((a, b) => a - b)[numbers.length >> 1];
const times = (length, make) => Promise.all(Array.from({ length }, make));

function fail(why) {
  console.error(`The benchmark stopped: ${why}`);
  process.exit(1);
}

// In the checkout, since the system's temporary folder may be in memory, where a sync costs nothing.
const cache = fileURLToPath(new URL('../../../.cache', import.meta.url));
mkdirSync(cache, { recursive: true });
const scratch = mkdtempSync(join(cache, 'bench-relay-'));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));

async function startServer(kind, folder = join(scratch, randomUUID())) {
  const child = fork(new URL('server.js', import.meta.url), [kind, folder]);
  child.on('exit', (code) => code !== 0 && fail(`the ${kind} server exited`));
  const [url] = await once(child, 'message');
  const usage = async () => (child.send('usage'), (await once(child, 'message'))[0]);
  return { kind, url, folder, usage, stop: () => (child.disconnect(), once(child, 'exit')) };
}

/** A visitor who sends each message once the reply to the last has come, and checks that reply. */
async function visit({ url, kind }) {
  const conversationId = randomUUID();
  const socket = new WebSocket(`${url.replace('http', 'ws')}/chat`);
  let replied;
  socket.on('error', (error) => fail(`${error.message} (5,000 sockets need "ulimit -n 8192")`));
  socket.on('message', (data) => {
    const frame = JSON.parse(data);
    if (frame.text === text) replied();
    else if (!['hello', 'ack'].includes(frame.control)) fail(`the server sent ${data}`);
  });
  await once(socket, 'open');
  if (kind !== 'echo') {
    socket.send(JSON.stringify({ control: 'resume', conversationId, after: null }));
  }
  async function talk(messages) {
    for (let sent = 0; sent < messages; sent++) {
      const message = { id: randomUUID(), conversationId, type: 'text', text, attributes };
      socket.send(JSON.stringify(message));
      await new Promise((resolve) => (replied = resolve));
    }
  }
  return { talk, socket };
}

function leave(visitors) {
  for (const { socket } of visitors) socket.terminate();
}

async function peakMegabytes(kind) {
  const server = await startServer(kind);
  const visitors = [];
  while (visitors.length < crowd.conversations) {
    visitors.push(...(await times(100, () => visit(server))));
  }
  await Promise.all(visitors.map(({ talk }) => talk(crowd.messages)));
  const { peakBytes } = await server.usage();
  if (visitors.some(({ socket }) => socket.readyState !== WebSocket.OPEN)) fail('a socket closed');
  leave(visitors);
  await server.stop();
  return peakBytes / 1e6;
}

async function round(server) {
  const visitors = await times(race.conversations, () => visit(server));
  const trips = race.conversations * race.messages;
  const [before, start] = [await server.usage(), performance.now()];
  await Promise.all(visitors.map(({ talk }) => talk(race.messages)));
  const [end, after] = [performance.now(), await server.usage()];
  leave(visitors);
  return {
    perSecond: (trips / (end - start)) * 1000,
    cpuMicros: (after.cpuMicros - before.cpuMicros) / trips,
  };
}

/** The servers take turns, so that other work on the machine falls on all. The first turn warms up. */
async function inTurns(servers, rounds, measure) {
  const results = servers.map(() => []);
  for (let turn = 0; turn <= rounds; turn++) {
    for (const [at, server] of servers.entries()) results[at].push(await measure(server, turn));
  }
  await Promise.all(servers.map((server) => server.stop()));
  return results.map((each) => each.slice(1));
}

async function startWithHistory(size) {
  const first = await startServer('history');
  for (let sent = 0; sent < history.exchanges; sent++) {
    await postAs(first.url, 1, { id: randomUUID(), text, attributes });
  }
  await first.stop();
  multiply(first.folder, size);
  return { ...(await startServer('history', first.folder)), size };
}

/** The microseconds to list a user's conversations and read one. No user is read twice. */
async function readHistory({ url, size }, turn) {
  const start = performance.now();
  for (let read = 0; read < history.reads; read++) {
    // A prime step scatters the reads over the whole file.
    const user = 1 + (((turn * history.reads + read) * 7919) % size);
    const [, list] = await postAs(url, user, { control: 'list' });
    const [, page] = await postAs(url, user, { control: 'history' });
    const whole =
      list.conversations.length === 1 && page.history.items.length === 2 * history.exchanges;
    if (!whole) fail(`user ${user} has the wrong history`);
  }
  return ((performance.now() - start) * 1000) / history.reads;
}

function goal(met, label) {
  console.log(`${met ? 'met   ' : 'MISSED'} ${label}`);
  if (!met) process.exitCode = 1;
}

setTimeout(fail, capMs, `it ran for ${capMs / 1000} s`).unref();
console.log(`${cpus().length} × ${cpus()[0]?.model}, Node ${process.version}, loopback\n`);

const stores = Object.keys(leastShare);
for (const store of stores) {
  const megabytes = await peakMegabytes(store);
  goal(
    megabytes < crowd.mostMegabytes,
    `${store}: ${number(crowd.conversations)} open conversations take ${number(megabytes)} MB at the peak (under ${crowd.mostMegabytes})`,
  );
}

const racing = await Promise.all(['echo', ...stores].map((kind) => startServer(kind)));
const [echo, ...raced] = await inTurns(racing, race.rounds, round);
const pace = (rounds) =>
  ['perSecond', 'cpuMicros'].map((name) => number(median(rounds.map((each) => each[name]))));
console.log('       echo: %s round trips a second, %s µs of CPU each', ...pace(echo));
for (const [at, store] of stores.entries()) {
  const share = median(raced[at].map(({ perSecond }, turn) => perSecond / echo[turn].perSecond));
  const [perSecond, cpu] = pace(raced[at]);
  goal(
    share >= leastShare[store],
    `${store}: ${perSecond} round trips a second, ${cpu} µs of CPU each: ${number(share, 2)} of the echo server's (at least ${number(leastShare[store], 2)})`,
  );
}

const filled = [];
for (const size of history.sizes) filled.push(await startWithHistory(size));
const [few, many] = await inTurns(filled, history.rounds, readHistory);
const ratio = median(many.map((micros, turn) => micros / few[turn]));
goal(
  ratio <= history.mostRatio,
  `sqlite: history takes ${number(median(few))} µs among ${number(history.sizes[0])} conversations, and ${number(ratio, 2)} times that among ${number(history.sizes[1])} (at most ${history.mostRatio})`,
);
