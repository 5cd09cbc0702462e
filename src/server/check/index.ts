import { resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { inspect, type PlacedProblem } from '../../dialects/source/inspect.js';
import { describeProblem } from '../../model/fault.js';
import { fileText } from '../../model/file-text.js';
import { causeOf } from '../../model/json.js';
import { filesOf, readBytes, whyUnread } from './files.js';

const usage = `Usage: tessera-chat check [options] [file, folder or pattern...]

Reports what the widget would leave out of a bot's payloads. A file holds one
payload, an array, one payload a line, plain text, or the export of a Tiledesk
chatbot or a Blip flow. With no file, or with -, standard input is read.

  --allow TYPE,...        Pass these types, which your own renderers draw
  --json                  Print the problems as a JSON array
  --json5                 Allow JSON5, as in files named *.json5
  --microlanguage on|off  As the element's attribute of that name
  -h, --help              Print this

Exits with 0 when all is well, 1 on any problem, 2 when it could not check.`;

type Finding = Omit<PlacedProblem, 'from' | 'to'> & { readonly file: string };

interface Settings {
  readonly files: readonly string[];
  readonly customTypes: readonly string[];
  readonly help?: boolean;
  readonly json?: boolean;
  readonly json5?: boolean;
  readonly microlanguage?: boolean;
}

function readSettings(args: readonly string[]): Settings {
  const { values, positionals } = parseArgs({
    args: [...args],
    allowPositionals: true,
    options: {
      allow: { type: 'string', multiple: true },
      json: { type: 'boolean' },
      json5: { type: 'boolean' },
      microlanguage: { type: 'string' },
      help: { type: 'boolean', short: 'h' },
    },
  });
  const mode = values.microlanguage?.toLowerCase();
  if (mode !== undefined && mode !== 'on' && mode !== 'off') {
    throw new Error(`--microlanguage is on or off, not "${values.microlanguage}"`);
  }
  if (!values.help && !positionals.length && process.stdin.isTTY) {
    throw new Error('Name a file, or pipe a payload in');
  }
  const files = positionals.length ? [...new Set(positionals)] : ['-'];
  const customTypes = (values.allow ?? []).flatMap((list) => list.trim().split(/\s*,\s*/));
  return { ...values, files, customTypes, microlanguage: mode ? mode === 'on' : undefined };
}

function examine(
  file: string,
  bytes: Uint8Array,
  { json5, microlanguage, customTypes }: Settings,
): { count: number; findings: Finding[] } {
  const whole = (line: number, message: string): ReturnType<typeof examine> => ({
    count: 0,
    findings: [{ file, line, column: 1, path: '', message }],
  });
  const text = fileText(bytes);
  if (typeof text !== 'string') return whole(text.line, text.message);
  // A bot that printed nothing must not pass for a bot that printed nothing wrong.
  if (!text.trim()) return whole(1, 'empty, so there is nothing to check');

  const { payloads, problems } = inspect(text, {
    microlanguage,
    customTypes,
    json: /\.(json[5l]?|ndjson)$/i.test(file),
    strict: !json5 && !/\.json5$/i.test(file),
  });
  return {
    count: payloads.length,
    findings: problems.map(({ line, column, path, message }) => {
      return { file, line, column, path, message };
    }),
  };
}

/** A payload's keys end up in paths, and must not send the terminal control codes. */
const printable = (text: string): string =>
  text.replace(/\p{Cc}/gu, (mark) => `\\x${mark.charCodeAt(0).toString(16).padStart(2, '0')}`);

const counted = (count: number, noun: string): string =>
  `${count} ${noun}${count === 1 ? '' : 's'}`;

function textReport(findings: readonly Finding[], payloads: number): string {
  const lines = findings.map((finding) =>
    printable(`${finding.file}:${finding.line}:${finding.column}: ${describeProblem(finding)}`),
  );
  const verdict = findings.length ? counted(findings.length, 'problem') : 'No problems';
  return [...lines, `${verdict} in ${counted(payloads, 'payload')}.`].join('\n');
}

/** `tessera-chat check`. Resolves to the exit code, once the report is written. */
export async function check(args: readonly string[]): Promise<number> {
  const print = (text: string): Promise<unknown> =>
    new Promise((done) => process.stdout.write(`${text}\n`, done));
  let settings;
  try {
    settings = readSettings(args);
  } catch (error) {
    // Node goes on to explain file names that begin with a dash, which is seldom the mistake.
    const cause = causeOf(error).replace(/ To specify a positional.*/s, '');
    console.error(`${cause}\n\n${usage}`);
    return 2;
  }
  if (settings.help) return print(usage).then(() => 0);

  const results = [];
  const seen = new Set<string>();
  let unread = 0;
  const giveUp = (file: string, error: unknown): [] => {
    unread++;
    console.error(printable(`${file}: ${whyUnread(error)}`));
    return [];
  };
  for (const given of settings.files) {
    for (const name of await filesOf(given).catch((error: unknown) => giveUp(given, error))) {
      if (seen.has(resolve(name))) continue;
      seen.add(resolve(name));
      const file = name === '-' ? '<stdin>' : name;
      try {
        results.push(examine(file, await readBytes(name), settings));
      } catch (error) {
        giveUp(file, error);
      }
    }
  }
  const findings = results.flatMap((result) => result.findings);
  const payloads = results.reduce((sum, { count }) => sum + count, 0);
  if (settings.json) await print(JSON.stringify(findings, null, 2));
  else if (results.length) await print(textReport(findings, payloads));
  return unread ? 2 : Math.sign(findings.length);
}
