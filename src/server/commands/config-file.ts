import { readFile } from 'node:fs/promises';
import JSON5 from 'json5';
import { parse as parseYaml, YAMLParseError } from 'yaml';
import { fileText } from '../../model/file-text.js';
import { causeOf, isRecord } from '../../model/json.js';
import { findFence, withPlainSpaces } from '../../model/pasted-text.js';
import { ConfigError } from '../config-keys.js';

export type Environment = Readonly<Record<string, string | undefined>>;

/** Fills in each `${NAME}`, after parsing, so that a value can never change the file's shape. */
function fill(value: unknown, path: string, environment: Environment): unknown {
  if (Array.isArray(value)) return value.map((item) => fill(item, path, environment));
  if (isRecord(value)) {
    const entries = Object.entries(value);
    const pathOf = (key: string): string => (path ? `${path}.${key}` : key);
    return Object.fromEntries(
      entries.map(([key, item]) => [key, fill(item, pathOf(key), environment)]),
    );
  }
  if (typeof value !== 'string') return value;
  return value.replace(/\$\{([A-Z_][A-Z\d_]*)\}/g, (_, name: string) => {
    const filled = environment[name];
    if (!filled) throw new ConfigError(path, `the environment variable ${name} is not set`);
    return filled;
  });
}

/** The parsers' own messages quote the line, which may hold a secret. */
function parse(file: string, text: string): unknown {
  const fence = findFence(text);
  if (fence) throw new ConfigError(`${file}:${fence.line}`, fence.message);
  try {
    const json = /\.json[5c]?$/i.test(file) || /^\s*(\{|\/[/*])/.test(text);
    return json ? JSON5.parse(text) : parseYaml(withPlainSpaces(text), { logLevel: 'error' });
  } catch (error) {
    if (error instanceof YAMLParseError) {
      const problem = error.message.replace(/ at line \d[^]*/, '');
      throw new ConfigError(`${file}:${error.linePos?.[0].line ?? 1}`, problem);
    }
    const { lineNumber = 1 } = error as { lineNumber?: number };
    throw new ConfigError(
      `${file}:${lineNumber}`,
      causeOf(error).replace(/^JSON5: | at \d.*/g, ''),
    );
  }
}

/** Reads YAML, or JSON with comments and trailing commas allowed. */
export async function readConfigFile(
  file: string,
  environment: Environment,
): Promise<Record<string, unknown>> {
  const bytes = await readFile(file).catch((error: NodeJS.ErrnoException) => {
    throw new ConfigError(file, error.code === 'ENOENT' ? 'no such file' : causeOf(error));
  });
  const text = fileText(bytes);
  if (typeof text !== 'string') throw new ConfigError(`${file}:${text.line}`, text.message);
  const config = parse(file, text);
  if (!isRecord(config)) throw new ConfigError(file, 'expected keys and their values');
  try {
    return fill(config, '', environment) as Record<string, unknown>;
  } catch (error) {
    throw new ConfigError(file, causeOf(error));
  }
}
