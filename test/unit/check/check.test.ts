import assert from 'node:assert/strict';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, sep } from 'node:path';
import { Readable } from 'node:stream';
import { afterAll, expect, it, vi } from 'vitest';
import { check } from '../../../src/server/check/index.js';
import { examplesIn } from '../../support/manual.js';

const folder = mkdtempSync(join(tmpdir(), 'tessera-check-'));
afterAll(() => rmSync(folder, { recursive: true }));

function file(name, content) {
  writeFileSync(join(folder, name), content);
  return join(folder, name);
}

async function run(args, input = '') {
  const printed = { out: '', err: '' };
  vi.spyOn(process, 'stdin', 'get').mockReturnValue(Readable.from([Buffer.from(input)]));
  vi.spyOn(console, 'error').mockImplementation((text) => (printed.err += text));
  vi.spyOn(process.stdout, 'write').mockImplementation((text, done) => {
    printed.out += text.replaceAll(folder + sep, '');
    done();
  });
  const code = await check(args).finally(() => vi.restoreAllMocks());
  return { code, ...printed };
}

const faulty = '{\n  "text": "Größe?",\n  "buttons": [{ "type": "url", "value": "Go" }]\n}\n';
const report =
  'a.json:3:15: buttons[0].link: missing, so this button is left out\n1 problem in 1 payload.\n';
const utf16 = (text) => Buffer.from(text, 'utf16le');

it('passes good payloads from standard input', async () => {
  expect(await run([], '{"text":"a"}\n["b","c"]\n')).toEqual({
    code: 0,
    out: 'No problems in 3 payloads.\n',
    err: '',
  });
});

it.each([
  ['UTF-8', faulty],
  ['a mark and CRLF', `\uFEFF${faulty.replaceAll('\n', '\r\n')}`],
  ['UTF-16LE', utf16(`\uFEFF${faulty}`)],
  ['UTF-16BE', utf16(`\uFEFF${faulty}`).swap16()],
  ['UTF-16 without a mark', utf16(faulty)],
])('gives the line and column in %s', async (_name, content) => {
  expect(await run([file('a.json', content)])).toEqual({ code: 1, out: report, err: '' });
});

it('prints JSON', async () => {
  const { code, out } = await run(['--json', '-'], faulty);
  const message = 'missing, so this button is left out';
  expect([code, JSON.parse(out)]).toEqual([
    1,
    [{ file: '<stdin>', line: 3, column: 15, path: 'buttons[0].link', message }],
  ]);
});

it.each([
  ['empty.json', '', ':1:1: payload: empty'],
  ['latin.json', Buffer.from(faulty, 'latin1'), ':2:1: payload: not UTF-8 or UTF-16'],
  ['page.json', '<html>502</html>', ':1:1: payload: not valid JSON'],
  ['loose.json', '{text:"a"}', ':1:2: payload: not valid JSON'],
])('fails %s with the cause', async (name, content, cause) => {
  const { code, out } = await run([file(name, content)]);
  expect([code, out]).toEqual([1, expect.stringContaining(name + cause)]);
});

it('allows JSON5 by name or by flag', async () => {
  expect((await run([file('a.json5', '{text:"a"}')])).code).toBe(0);
  expect((await run(['--json5'], '{text:"a"}')).code).toBe(0);
});

it('reads no tags when microlanguage is off', async () => {
  expect((await run([], 'Hi\n\\webhook')).code).toBe(1);
  expect((await run(['--microlanguage', 'off'], 'Hi\n\\webhook')).code).toBe(0);
});

it('names a file that it cannot read, and checks the others', async () => {
  const missing = join(folder, 'none.json');
  expect(await run([missing, file('a.json', faulty)])).toEqual({
    code: 2,
    out: report,
    err: `${missing}: no such file`,
  });
});

it.each([['--jsno'], ['--microlanguage=maybe']])('explains its use after %s', async (flag) => {
  expect(await run([flag])).toEqual({ code: 2, out: '', err: expect.stringContaining('Usage:') });
});

it('does not pass JSON that is wrapped in a code fence, but passes code in a sentence', async () => {
  const fenced = '```json\n{"text":"Hi"}\n```\n';
  expect(await run([], fenced)).toMatchObject({
    code: 1,
    out: expect.stringContaining(':1:1: payload: JSON inside'),
  });
  expect(await run([], `Send this:\n${fenced}`)).toMatchObject({ code: 1 });
  expect(await run([], `Save this:\n${fenced.replace('text', 'name')}`)).toMatchObject({ code: 0 });
});

it.each(examplesIn('check', 'console'))('prints what the manual says: %#', async (example) => {
  const [command, ...output] = example.split('\n');
  const path = file('reply.json', examplesIn('check', 'json')[0]);
  const args = command.split(' ').slice(4, -1);
  expect(await run([...args, path])).toEqual({ code: 1, out: `${output.join('\n')}\n`, err: '' });
});

it('runs the manual’s example of decode', async () => {
  const [code] = examplesIn('check', 'js');
  const { decode } = await import('../../../src/dialects/protocol.js');
  const example = new Function('assert', 'decode', code.replace(/^import .*/gm, ''));
  expect(() => example(assert, decode)).not.toThrow();
});

it('takes the microlanguage mode in any letter case', async () => {
  expect((await run(['--microlanguage', 'OFF'], 'Hi\n\\webhook')).code).toBe(0);
});

it('names a misspelt option and no more', async () => {
  expect((await run(['--jsno'])).err.split('\n')[0]).toBe("Unknown option '--jsno'.");
});

it('takes folders and patterns, and checks each file once', async () => {
  mkdirSync(join(folder, 'bot/deep/node_modules'), { recursive: true });
  for (const name of ['a.JSON', 'deep/node_modules/b.json', 'c.png']) file(`bot/${name}`, faulty);
  file('bot/deep/d.txt', 'Hello');
  const out = `bot/${report.replace('json', 'JSON').replace('1 payload', '2 payloads')}`;
  for (const names of [['bot'], ['bot/*.json', 'bot/**/*.txt'], ['bot', 'bot/a.JSON']]) {
    expect(await run(names.map((name) => join(folder, name)))).toEqual({ code: 1, out, err: '' });
  }
  mkdirSync(join(folder, 'empty'));
  for (const [name, cause] of [
    ['empty', 'a folder with no'],
    ['*.none', 'no file fits'],
  ]) {
    expect(await run([join(folder, name)])).toEqual({
      code: 2,
      out: '',
      err: expect.stringContaining(cause),
    });
  }
});

it('passes the types that the owner allows', async () => {
  const payloads = '{"type":"poll"}\n{"type":"map"}\n{"type":"Order"}';
  expect((await run(['--allow', 'poll'], payloads)).out).toContain('2 problems');
  expect((await run(['--allow', 'poll, map', '--allow=Order'], payloads)).code).toBe(0);
});
