import { fork } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { cpus } from 'node:os';
import { WebSocket } from 'ws';

const crowd = { conversations: 5000, messages: 5, mostMegabytes: 300 };
const race = { conversations: 100, messages: 300, rounds: 5, leastShare: 1 / 3 };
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

async function startServer(kind) {
  const child = fork(new URL('server.js', import.meta.url), [kind]);
  child.on('exit', (code) => code !== 0 && fail(`the ${kind} server exited`));
  const [url] = await once(child, 'message');
  const usage = async () => (child.send('usage'), (await once(child, 'message'))[0]);
  return { kind, url, usage, stop: () => child.disconnect() };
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
  if (kind === 'relay') {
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

async function peakMegabytes() {
  const server = await startServer('relay');
  const visitors = [];
  while (visitors.length < crowd.conversations) {
    visitors.push(...(await times(100, () => visit(server))));
  }
  await Promise.all(visitors.map(({ talk }) => talk(crowd.messages)));
  const { peakBytes } = await server.usage();
  if (visitors.some(({ socket }) => socket.readyState !== WebSocket.OPEN)) fail('a socket closed');
  leave(visitors);
  server.stop();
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

/** The two take turns, so that other work on the machine falls on both. The first turn warms up. */
async function roundTrips() {
  const [echo, relay] = await Promise.all(['echo', 'relay'].map(startServer));
  const rounds = [];
  while (rounds.length <= race.rounds) {
    rounds.push({ echo: await round(echo), relay: await round(relay) });
  }
  for (const server of [echo, relay]) server.stop();
  return rounds.slice(1);
}

function goal(met, label) {
  console.log(`${met ? 'met   ' : 'MISSED'} ${label}`);
  if (!met) process.exitCode = 1;
}

setTimeout(fail, capMs, `it ran for ${capMs / 1000} s`).unref();
console.log(`${cpus().length} × ${cpus()[0]?.model}, Node ${process.version}, loopback\n`);

const megabytes = await peakMegabytes();
const rounds = await roundTrips();
for (const kind of ['echo', 'relay']) {
  const figure = (name) => number(median(rounds.map((each) => each[kind][name])));
  console.log(
    `${kind.padEnd(6)} ${figure('perSecond')} round trips a second, ${figure('cpuMicros')} µs of CPU each`,
  );
}
const share = median(rounds.map(({ echo, relay }) => relay.perSecond / echo.perSecond));
console.log();
goal(
  megabytes < crowd.mostMegabytes,
  `${number(crowd.conversations)} open conversations: ${number(megabytes)} MB at the peak (under ${crowd.mostMegabytes})`,
);
goal(
  share >= race.leastShare,
  `round trips: ${number(share, 2)} of the echo server's (at least ${number(race.leastShare, 2)})`,
);
