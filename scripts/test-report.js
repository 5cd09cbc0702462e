// Reads the JSON reports of Vitest and Playwright into one shape:
// { passed, failed, files: [{ name, ms }], tests: [{ name, ms }] }.
import { relative } from 'node:path';
import { root } from './run.js';

export function readVitest(report) {
  const nameOf = (file) => relative(root, file.name);
  return {
    passed: report.numPassedTests,
    failed: report.numFailedTests,
    files: report.testResults.map((file) => ({
      name: nameOf(file),
      ms: file.endTime - file.startTime,
    })),
    tests: report.testResults.flatMap((file) =>
      file.assertionResults.map(({ fullName, duration }) => ({
        name: `${nameOf(file)}: ${fullName}`,
        ms: duration ?? 0,
      })),
    ),
  };
}

const totalMs = (timed) => timed.reduce((sum, { ms }) => sum + ms, 0);
const specsIn = ({ specs, suites = [] }) => [...specs, ...suites.flatMap(specsIn)];

export function readPlaywright({ config, stats, suites }) {
  const files = suites.map((suite) => {
    const name = relative(root, `${config.rootDir}/${suite.file}`);
    const tests = specsIn(suite).map((spec) => ({
      name: `${name}: ${spec.title}`,
      ms: totalMs(spec.tests.flatMap(({ results }) => results.map(({ duration: ms }) => ({ ms })))),
    }));
    return { name, ms: totalMs(tests), tests };
  });
  const tests = files.flatMap((file) => file.tests);
  return { passed: stats.expected, failed: stats.unexpected, files, tests };
}

/** A heading, and under it the slowest of `timed` with their seconds. */
export function listSlowest(heading, timed, most = 40) {
  const slowest = timed.toSorted((a, b) => b.ms - a.ms).slice(0, most);
  const lines = slowest.map(({ name, ms }) => `${(ms / 1000).toFixed(1).padStart(7)} s  ${name}`);
  return `${heading}\n${lines.join('\n')}\n`;
}
