import { createReadStream, statSync } from 'node:fs';
import { join } from 'node:path';
import { glob, isDynamicPattern } from 'tinyglobby';
import { causeOf } from '../../model/json.js';

const mostBytes = 64_000_000;
const inFolders = '**/*.{json,json5,jsonl,ndjson,txt}';

/** The files that an argument stands for: itself, those in a folder, or those that a pattern fits. */
export async function filesOf(name: string): Promise<string[]> {
  const stats = name === '-' ? undefined : statSync(name, { throwIfNoEntry: false });
  const options = { caseSensitiveMatch: false, expandDirectories: false };
  if (stats?.isDirectory()) {
    const found = await glob(inFolders, { ...options, cwd: name, ignore: ['**/node_modules'] });
    if (!found.length) throw new Error('a folder with no .json, .jsonl or .txt file in it');
    return found.sort().map((file) => join(name, file));
  }
  // Windows leaves patterns to the program, and writes them with backslashes.
  const pattern = process.platform === 'win32' ? name.replaceAll('\\', '/') : name;
  if (stats || !isDynamicPattern(pattern)) return [name];
  const absolute = /^(\/|\w:)/.test(pattern);
  const found = await glob(pattern, { ...options, absolute, ignore: ['**/node_modules'] });
  if (!found.length) throw new Error('no file fits this pattern');
  return found.sort();
}

/** `-` is standard input. */
export async function readBytes(name: string): Promise<Buffer> {
  const source: AsyncIterable<Buffer> = name === '-' ? process.stdin : createReadStream(name);
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of source) {
    size += chunk.length;
    if (size > mostBytes) throw new Error(`larger than ${mostBytes / 1e6} MB. Check it in parts`);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

export function whyUnread(error: unknown): string {
  const { code = '' } = error as NodeJS.ErrnoException;
  const causes: Record<string, string> = {
    ENOENT: 'no such file',
    EACCES: 'no permission to read it',
  };
  return causes[code] ?? causeOf(error);
}
