import { cpus } from 'node:os';
import { parseArgs } from 'node:util';
import { largeMessages, ordinaryMessage, shapes } from './content.js';
import * as measures from './measures.js';
import { goal, growthRow, row, scaleRow, tables } from './report.js';
import { inSession } from './session.js';
import { widgets } from './widgets.js';

const usage = `npm run bench -- [--only GROUP,…] [--peers deepChat,webChat|none] [--runs 3] [--cap SECONDS] [--growth KB]`;

const { values: flags } = parseArgs({
  options: {
    only: { type: 'string' },
    peers: { type: 'string' },
    runs: { type: 'string', default: '3' },
    cap: { type: 'string', default: '90' },
    growth: { type: 'string', default: '5' },
  },
});
const [runs, capSeconds, growthKb] = [flags.runs, flags.cap, flags.growth].map(Number);
/** Start-up is timed by the clock, which is noisier than CPU time. */
const startRuns = runs * 2 + 1;
/** A run this long is steady, and is not repeated. */
const LONG_RUN_MS = 6000;

const named = flags.peers === 'none' ? [] : flags.peers?.split(',');
/** Web Chat takes minutes over a long history or a stream, so it runs those only when named. */
const [loadingPeers, workingPeers] = [named ?? ['deepChat', 'webChat'], named ?? ['deepChat']];

const median = (numbers) => numbers.toSorted((a, b) => a - b)[numbers.length >> 1];

/** The median of each figure, or `{ capped: true }` if a run passed the cap. */
function mediansOf(results) {
  if (results.includes(undefined)) return { capped: true };
  const figures = Object.keys(results[0]);
  return Object.fromEntries(
    figures.map((key) => [key, median(results.map((result) => result[key]))]),
  );
}

/** The widgets take turns, so that a change in the machine's load falls on all alike. */
async function takeTurns(names, { options = {}, lastsMs = 0, run }, times = runs) {
  const results = Object.fromEntries(names.map((name) => [name, []]));
  const remaining = new Set(names);
  for (let turn = 0; turn < times; turn++) {
    for (const name of remaining) {
      const began = performance.now();
      const result = await inSession(widgets[name], options, capSeconds * 1000 + lastsMs, run);
      console.error(`  ${name}: ${result ? JSON.stringify(result) : 'past the cap'}`);
      results[name].push(result);
      const isLong = performance.now() - began > LONG_RUN_MS;
      if (!result || (isLong && !turn) || name === 'webChat') remaining.delete(name);
    }
  }
  return Object.fromEntries(names.map((name) => [name, mediansOf(results[name])]));
}

const compare = (what, peers, times) => takeTurns(['tessera', ...peers], what, times);
const measure = async (name, what, times) => (await takeTurns([name], what, times))[name];

const groups = {
  async size() {
    const tessera = await measure('tessera', measures.closed, 1);
    row('Gzipped bytes, closed', { tessera }, 'bytes', goal('6 KB', tessera.bytes, 6000));
    const open = await compare(measures.open, loadingPeers, 1);
    const fits = goal('72 KB', open.tessera.bytes, 72_000);
    row('Gzipped bytes, open on a Markdown reply', open, 'bytes', fits);
  },
  async start() {
    const results = await compare(measures.start, loadingPeers, startRuns);
    row('A usable field, CPU slowed 4 times', results, 'ms', 0.7);
    const floor = await measure('floor', measures.start);
    scaleRow('A bare field and no script, CPU slowed 4 times', floor, results.deepChat);
  },
  async 'slow-4g'() {
    const results = await compare(measures.startOnSlow4g, loadingPeers, runs * 2 - 1);
    row('The same on slow 4G', results, 'ms', 0.45);
    row('A Markdown greeting drawn, on slow 4G', results, 'greetingMs', 0.9);
  },
  async history() {
    const short = await compare(measures.shown(1000), workingPeers);
    const long = await compare(measures.shown(10_000), workingPeers);
    row('Mount and show a history of 1,000', short, 'ms', 0.25);
    row('Mount and show a history of 10,000', long, 'ms', 0.05);
    const flat = goal('as at 1,000', long.tessera.nodes, short.tessera.nodes);
    row('DOM nodes at 10,000', long, 'nodes', flat);
  },
  async add() {
    const results = await compare(measures.added, workingPeers);
    row('Add one message at 1,000', results, 'ms', 0.5);
    const floor = await measure('floor', measures.addedBare, 1);
    scaleRow('Appending one plain paragraph', floor, results.deepChat);
  },
  async stream() {
    const results = await compare(measures.streamed('mixed', 20), workingPeers);
    row('Stream 20 KB of Markdown in 2,000 chunks', results, 'ms', 0.025);
    const bare = measures.streamed('mixed', 20, { raw: true, input: false });
    const floor = await measure('floor', bare, 1);
    scaleRow('Appending the stream to one text node', floor, results.deepChat);
    if (!results.deepChat) return;
    const partial = await measure(
      'partialRender',
      measures.streamed('mixed', 20, { raw: true }),
      1,
    );
    scaleRow("The stream with deep-chat's `partialRender`", partial, results.deepChat);
  },
  async storage() {
    const few = await measure('tessera', measures.stored(10));
    const many = await measure('tessera', measures.stored(10_000));
    growthRow('Store one message at 10 and at 10,000: CPU', few, many, 'ms', 1.5);
    growthRow('The same: characters written', few, many, 'bytes', 1.1);
  },
};

groups['growth-large'] = async () => {
  const ordinary = await measure('tessera', measures.received(ordinaryMessage));
  for (const [what, payload] of Object.entries(largeMessages)) {
    const large = await measure('tessera', measures.received(payload), 1);
    growthRow(`An ordinary message of 45 KB, and ${what}`, ordinary, large, 'ms', 3);
  }
};

for (const shape of Object.keys(shapes)) {
  groups[`growth-${shape}`] = async () => {
    const small = await measure('tessera', measures.streamed(shape, growthKb));
    const large = await measure('tessera', measures.streamed(shape, growthKb * 10));
    const what =
      shape === 'mixed' ? 'mixed Markdown' : `one ${shape.replace('code', 'code block')}`;
    growthRow(`Stream ${growthKb} KB and ${growthKb * 10} KB of ${what}`, small, large, 'ms', 12);
  };
}

const names = Object.keys(groups);
const chosen = (flags.only?.split(',') ?? ['']).map((start) =>
  names.filter((name) => name.startsWith(start)),
);
if (
  !chosen.every(({ length }) => length) ||
  !loadingPeers.every((name) => ['deepChat', 'webChat'].includes(name)) ||
  !(runs > 0 && capSeconds > 0 && growthKb > 0)
) {
  console.error(`${usage}\nGroups: ${names.join(', ')}`);
  process.exit(2);
}
for (const name of chosen.flat()) {
  console.error(`${name}, from ${Math.round(process.uptime())} s`);
  await groups[name]();
}
console.log(`\n${tables()}\n`);
console.log(
  `On ${cpus().length} cores of ${cpus()[0].model}, in ${Math.round(process.uptime())} s.`,
);
