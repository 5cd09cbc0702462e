import type { Field } from '../../../dialects/field.js';
import { isRecord, type Json } from '../../../model/json.js';
import { resultText } from '../../../model/tool-calls.js';
import { toolLimits, type DeclaredTools } from '../../../model/tools.js';
import { Refusal } from '../../requests.js';
import type { Exchange, History } from './history.js';

/** The JSON of all descriptions and schemas. They come from the page, and the owner pays for them. */
const mostDeclaredChars = 32_000;

/** Of the tools that a message declares, those whose names the owner allows. */
export function allowedTools(frame: Field, names: readonly string[]): DeclaredTools {
  const declared = frame.get('tools').value;
  const entries = Object.entries(isRecord(declared) ? declared : {}).filter(
    ([name, tool]) => names.includes(name) && isRecord(tool),
  );
  if (JSON.stringify(entries).length > mostDeclaredChars) {
    const message = `The page's tools take more than ${mostDeclaredChars} characters to describe.`;
    throw new Refusal(413, message, { reason: 'tools' });
  }
  return Object.fromEntries(entries) as DeclaredTools;
}

function textOf(item: Field): string {
  const error = item.get('error').text();
  const outcome = error ? { error } : { result: (item.get('result').value ?? null) as Json };
  return resultText(outcome).slice(0, toolLimits.resultChars);
}

/** Gives the results to the exchange that waits for them, and returns it. Others are ignored. */
export function takeResults(history: History, results: Field, id: string): Exchange | undefined {
  const items = results.items();
  const ids = items.map((item) => item.get('id').text());
  const exchange = history.path().findLast(({ rounds, answer }) => {
    const calls = rounds?.at(-1)?.calls;
    return (
      !answer && calls?.length === ids.length && calls.every((call, at) => call.id === ids[at])
    );
  });
  const round = exchange?.rounds?.at(-1);
  if (round) Object.assign(round, { results: items.map(textOf), answeredBy: id });
  return exchange;
}
