import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, it } from 'vitest';
import { readConfigFile } from '../../../src/server/commands/config-file.js';

const folder = mkdtempSync(join(tmpdir(), 'tessera-pasted-'));
afterAll(() => rmSync(folder, { recursive: true }));

function read(name, text) {
  writeFileSync(join(folder, name), text);
  return readConfigFile(join(folder, name), {});
}

it('reads no-break spaces in the layout of YAML as spaces', async () => {
  const text = 'port:\u00A08123\u00A0\nbot:\n\u00A0 system:\u00A0Bonjour\u00A0!\n';
  expect(await read('a.yaml', text)).toEqual({ port: 8123, bot: { system: 'Bonjour\u00A0!' } });
});

it.each([
  ['a.yaml', '\n```yaml\nport: 1\n```\n'],
  ['a.json', '\n```json\n{"port":1}\n```\n'],
])('names the code fence round %s', (name, text) =>
  expect(read(name, text)).rejects.toThrow(`${name}:2: inside a Markdown code fence`),
);
