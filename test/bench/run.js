import { cpus } from 'node:os';
import { parseArgs } from 'node:util';
import { shapes } from './content.js';
import * as measures from './measures.js';
import { peers } from './peers.js';
import { inSession } from './session.js';
import { widgets } from './widgets.js';

const usage = `npm run bench -- [--only GROUP,…] [--peers deepChat,webChat|none] [--runs 3] [--cap SECONDS] [--growth KB]`;

const { values: flags } = parseArgs({
  options: {
    only: { type: 'string' },
    peers: { type: 'string', default: 'deepChat,webChat' },
    runs: { type: 'string', default: '3' },
    cap: { type: 'string', default: '60' },
    growth: { type: 'string', default: '10' },
  },
});
const [runs, capSeconds, growthKb] = [flags.runs, flags.cap, flags.growth].map(Number);
/** Start-up is timed by the clock, which is noisier than CPU time. */
const quickRuns = runs * 2 + 1;
const rivals = flags.peers === 'none' ? [] : flags.peers.split(',');

const median = (numbers) => numbers.toSorted((a, b) => a - b)[numbers.length >> 1];

/** The median of each figure, or `{ capped: true }` once a run has passed the cap. */
async function measure(name, { options = {}, lastsMs = 0, run }, times = runs) {
  const results = [];
  while (results.length < times) {
    const result = await inSession(widgets[name], options, capSeconds * 1000 + lastsMs, run);
    console.error(`  ${name}: ${result ? JSON.stringify(result) : 'past the cap'}`);
    if (!result) return { capped: true };
    results.push(result);
  }
  const figures = Object.keys(results[0]);
  return Object.fromEntries(
    figures.map((key) => [key, median(results.map((result) => result[key]))]),
  );
}

async function compare(what, times) {
  const results = {};
  for (const name of ['tessera', ...rivals]) results[name] = await measure(name, what, times);
  return results;
}

const number = (value, digits = 0) => value.toLocaleString('en', { maximumFractionDigits: digits });
const units = {
  ms: (ms) => (ms < 1000 ? `${number(ms, ms < 100 ? 1 : 0)} ms` : `${number(ms / 1000, 1)} s`),
  bytes: (bytes) => (bytes < 1000 ? `${number(bytes)} B` : `${number(bytes / 1000, 1)} KB`),
  nodes: number,
};
const cell = (result, unit) =>
  !result ? '–' : result.capped ? 'past the cap' : units[unit](result[unit]);

let missed = false;

/** A capped run has no figure, so a goal that needs one is not met. */
function goal(label, value, limit, shown = number(value, 3)) {
  const met = value <= limit;
  missed ||= !met;
  return `${label}: ${met ? 'met' : '**missed**'}${shown && ` (${shown})`}`;
}

const share = ({ tessera, deepChat }, limit, label) =>
  deepChat ? goal(`${label} of deep-chat`, tessera.ms / deepChat.ms, limit) : 'not compared';

const beside = [
  [
    'Work',
    'Tessera',
    `deep-chat ${peers['deep-chat'].version}`,
    `Web Chat ${peers['botframework-webchat'].version}`,
    'Goal',
  ],
];
const growing = [['Tessera alone', 'Small', 'Large', 'Goal']];

function row(work, results, unit, verdict = '') {
  const cells = ['tessera', 'deepChat', 'webChat'].map((name) => cell(results[name], unit));
  beside.push([work, ...cells, verdict]);
}

function floorRow(floor, { deepChat }) {
  const ratio = deepChat ? `${number(floor.ms / deepChat.ms, 2)} of deep-chat` : '';
  row(`The floor for that: ${cell(floor, 'ms')}`, {}, 'ms', ratio);
}

function growthRow(work, small, large, unit, limit) {
  const verdict = goal(`${limit} times`, large[unit] / small[unit], limit);
  growing.push([work, cell(small, unit), cell(large, unit), verdict]);
}

const groups = {
  async size() {
    const tessera = await measure('tessera', measures.closed, 1);
    row('Gzipped bytes, closed', { tessera }, 'bytes', goal('6 KB', tessera.bytes, 6000, ''));
    const open = await compare(measures.open, 1);
    row(
      'Gzipped bytes, open on a Markdown reply',
      open,
      'bytes',
      goal('72 KB', open.tessera.bytes, 72_000, ''),
    );
  },
  async start() {
    const results = await compare(measures.start, quickRuns);
    row(
      'Navigation to a usable input, CPU slowed 4 times',
      results,
      'ms',
      share(results, 0.6, '0.6'),
    );
    floorRow(await measure('floor', measures.start, quickRuns), results);
  },
  async history() {
    const short = await compare(measures.shown(1000));
    const long = await compare(measures.shown(10_000));
    row('Show a history of 1,000', short, 'ms', share(short, 1 / 3, '1/3'));
    row('Show a history of 10,000', long, 'ms', share(long, 1 / 10, '1/10'));
    row('DOM nodes at 1,000', short, 'nodes');
    row(
      'DOM nodes at 10,000',
      long,
      'nodes',
      goal('as at 1,000', long.tessera.nodes, short.tessera.nodes, ''),
    );
  },
  async add() {
    const results = await compare(measures.added);
    row('Add one message at 1,000', results, 'ms', share(results, 1 / 2, '1/2'));
    floorRow(await measure('floor', measures.addedBare), results);
  },
  async stream() {
    const results = await compare(measures.streamed('mixed', 20));
    row('Stream 20 KB of Markdown in 2,000 chunks', results, 'ms', share(results, 1 / 25, '1/25'));
    if (results.deepChat) {
      const deepChat = await measure(
        'partialRender',
        measures.streamed('mixed', 20, { raw: true }),
      );
      row('The same with `partialRender`', { deepChat }, 'ms');
    }
    const floor = await measure(
      'floor',
      measures.streamed('mixed', 20, { raw: true, input: false }),
    );
    row(
      `The same beside the floor of ${cell(floor, 'ms')}`,
      { tessera: results.tessera },
      'ms',
      goal('twice the floor', results.tessera.ms / floor.ms, 2),
    );
  },
  async storage() {
    const few = await measure('tessera', measures.stored(10));
    const many = await measure('tessera', measures.stored(10_000));
    growthRow('Store one message at 10 and at 10,000: CPU', few, many, 'ms', 1.5);
    growthRow('The same: characters written', few, many, 'bytes', 1.1);
  },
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

function table(rows) {
  const widths = rows[0].map((_, column) => Math.max(...rows.map((cells) => cells[column].length)));
  const line = (cells) =>
    `| ${cells.map((text, column) => text.padEnd(widths[column])).join(' | ')} |`;
  return [rows[0], widths.map((width) => '-'.repeat(width)), ...rows.slice(1)].map(line).join('\n');
}

const names = Object.keys(groups);
const chosen = (flags.only?.split(',') ?? ['']).map((start) =>
  names.filter((name) => name.startsWith(start)),
);
const validPeers = rivals.every((name) => ['deepChat', 'webChat'].includes(name));
if (
  !chosen.every(({ length }) => length) ||
  !validPeers ||
  !(runs > 0 && capSeconds > 0 && growthKb > 0)
) {
  console.error(`${usage}\nGroups: ${names.join(', ')}`);
  process.exit(2);
}
for (const name of chosen.flat()) {
  console.error(name);
  await groups[name]();
}
for (const rows of [beside, growing]) if (rows.length > 1) console.log(`\n${table(rows)}`);
console.log(
  `\nMedians of ${runs}, on ${cpus().length} cores of ${cpus()[0].model}, with a cap of ${capSeconds} s.`,
);
process.exitCode = missed ? 1 : 0;
