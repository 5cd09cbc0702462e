import { peers } from './peers.js';

const number = (value, digits = 0) => value.toLocaleString('en', { maximumFractionDigits: digits });
const ratio = (value) =>
  value.toLocaleString('en', { maximumSignificantDigits: value < 10 ? 2 : 3 });
const units = {
  ms: (ms) => (ms < 1000 ? `${number(ms, ms < 100 ? 1 : 0)} ms` : `${number(ms / 1000, 1)} s`),
  bytes: (bytes) => (bytes < 1000 ? `${number(bytes)} B` : `${number(bytes / 1000, 1)} KB`),
  nodes: number,
};

/** A figure's name ends in its unit: `ms`, `greetingMs`, `bytes`. */
function cell(result, figure) {
  if (!result) return '–';
  if (result.capped) return 'past the cap';
  return units[/(ms|bytes|nodes)$/i.exec(figure)[0].toLowerCase()](result[figure]);
}

function table(rows) {
  const widths = rows[0].map((_, column) => Math.max(...rows.map((cells) => cells[column].length)));
  const line = (cells) =>
    `| ${cells.map((text, column) => text.padEnd(widths[column])).join(' | ')} |`;
  return [rows[0], widths.map((width) => '-'.repeat(width)), ...rows.slice(1)].map(line).join('\n');
}

const compared = [
  [
    'Work',
    'Tessera',
    `deep-chat ${peers['deep-chat'].version}`,
    `Web Chat ${peers['botframework-webchat'].version}`,
    'Share of deep-chat',
    'Goal',
  ],
];
const beside = [['For scale', 'Takes', 'Share of deep-chat']];
const growing = [['Tessera alone', 'Small', 'Large', 'Times', 'Goal']];

/** A capped run has no figure, so a goal that needs one is missed. */
export function goal(label, value, limit) {
  const met = value <= limit;
  if (!met) process.exitCode = 1;
  return `${label}: ${met ? 'met' : '**missed**'}`;
}

const shown = (share) => (share ? ratio(share) : '');

/** `target` is the largest share of deep-chat that meets the goal, or a verdict from `goal`. */
export function row(work, results, figure, target = '') {
  const cells = ['tessera', 'deepChat', 'webChat'].map((name) => cell(results[name], figure));
  const share = results.tessera[figure] / results.deepChat?.[figure];
  const verdict =
    typeof target === 'string' ? target : results.deepChat ? goal(target, share, target) : '';
  compared.push([work, ...cells, shown(share), verdict]);
}

/** The time of something that is not Tessera, such as the least that a page can do. */
export function scaleRow(work, result, deepChat) {
  beside.push([work, cell(result, 'ms'), shown(result.ms / deepChat?.ms)]);
}

export function growthRow(work, small, large, figure, limit) {
  const times = large[figure] / small[figure];
  growing.push([
    work,
    cell(small, figure),
    cell(large, figure),
    shown(times),
    goal(limit, times, limit),
  ]);
}

/** The tables of docs/performance.md, as Markdown. */
export const tables = () =>
  [compared, beside, growing]
    .filter((rows) => rows.length > 1)
    .map(table)
    .join('\n\n');
