// Runs one of the page's tools for a model, whose arguments are not to be trusted.
import { Validator, type Schema } from '@cfworker/json-schema';
import type { ChatStore, Effect } from '../conversation/chat.js';
import { causeOf, isRecord, parseJson, type Json } from '../model/json.js';
import { toolLimits, type CallUpdate } from '../model/tools.js';
import type { TesseraTool } from './public-types.js';

/** Enough for a model to mend its call. */
const MOST_ERRORS = 5;

/** The model's mistake. It is told, and the owner is not. */
class BadCall extends Error {}

function checkedArguments(text: string, schema: object = {}): Record<string, unknown> {
  const input = text.trim() ? parseJson(text) : {};
  if (!isRecord(input)) throw new BadCall('The arguments are not a JSON object.');
  // A copy, since the validator marks the schema that it is given.
  const copy = JSON.parse(JSON.stringify(schema)) as Schema;
  const { valid, errors } = new Validator(copy, '2020-12', false).validate(input);
  if (valid) return input;
  // The others only say that something inside them is wrong.
  const causes = errors.filter(({ keyword }) => !/^(properties|items|\$ref|false)$/.test(keyword));
  const lines = (causes.length ? causes : errors)
    .slice(0, MOST_ERRORS)
    .map(({ instanceLocation, error }) => `arguments${instanceLocation.slice(1)}: ${error}`);
  throw new BadCall(`The arguments do not fit the schema. ${lines.join(' ')}`);
}

function asResult(value: unknown): CallUpdate {
  const json = JSON.stringify(value) ?? 'null';
  if (json.length <= toolLimits.resultChars)
    return { type: 'result', output: JSON.parse(json) as Json };
  throw new Error(`The result is longer than ${toolLimits.resultChars} characters of JSON.`);
}

/**
 * Runs the call, or asks the visitor first, and tells the conversation exactly once how it went.
 * `report` tells the owner of a tool that failed.
 */
export function runTool(
  { id, step }: Extract<Effect, { type: 'call' }>,
  tools: Readonly<Record<string, unknown>>,
  store: Pick<ChatStore, 'dispatch'>,
  report: (error: unknown) => void,
): void {
  const name = step.tool ?? '';
  const running = new AbortController();

  function end(update: CallUpdate): void {
    if (running.signal.aborted) return;
    running.abort();
    clearTimeout(timer);
    store.dispatch({ type: 'call', id, step: step.id, update });
  }

  function fail(error: unknown): void {
    if (running.signal.aborted) return;
    const message = causeOf(error).slice(0, toolLimits.resultChars) || 'The tool failed.';
    end({ type: 'error', message });
    if (!(error instanceof BadCall)) report(new Error(`The tool "${name}" failed: ${message}`));
  }

  async function run(): Promise<void> {
    const tool = Object.hasOwn(tools, name) ? (tools[name] as Partial<TesseraTool> | null) : null;
    if (!tool) throw new BadCall(`This page has no tool named "${name}".`);
    if (typeof tool.run !== 'function') throw new TypeError('It has no run function.');
    const input = checkedArguments(step.text, tool.parameters);
    if (tool.confirm && !step.call?.approved) return end({ type: 'ask' });
    end(asResult(await tool.run(input)));
  }

  const timer = setTimeout(() => {
    fail(new Error(`It gave no result in ${toolLimits.runMs / 1000} s, and may still be running.`));
  }, toolLimits.runMs);
  const left = {
    type: 'error',
    message: 'The page was left before the tool had finished.',
  } as const;
  globalThis.addEventListener?.('pagehide', () => end(left), { signal: running.signal });
  run().catch(fail);
}
