import { recordReader } from '../../../dialects/body.js';
import { Field } from '../../../dialects/field.js';
import { readCompletion } from '../../../dialects/openai/index.js';
import type { Round } from '../../../dialects/openai/tools.js';
import { reported, type Kept } from '../../../dialects/turns/turn.js';
import { Writer } from '../../../dialects/turns/writer.js';
import type { SourcesBlock } from '../../../model/blocks.js';
import type { ChatEvent } from '../../../model/events.js';
import { Fault } from '../../../model/fault.js';
import { parseJson } from '../../../model/json.js';
import type { DeclaredTools } from '../../../model/tools.js';
import { readTexts } from '../replies.js';

/** Only an error's code is logged, since its message may quote the key or the question. */
export function codeOf(body: unknown): string {
  const code = new Field(body).get('error').get('code', 'type').text();
  return code && /^[\w.-]{1,64}$/.test(code) ? ` (${code})` : '';
}

/** What is known of an answer only at its end. */
export interface Ending {
  readonly sources?: SourcesBlock['sources'];
  /** The calls for the page to run. */
  readonly calls: Round['calls'];
}

/**
 * The answer's text in pieces, where an empty one is a sign of life, and last its ending. Reasoning
 * and calls that are not the page's stay on the server, since they often quote the system prompt.
 */
export async function* piecesOf(
  response: Response,
  tools: DeclaredTools,
): AsyncGenerator<string | Ending> {
  let unsent = '';
  let gap = '';
  let sources: SourcesBlock['sources'] | undefined;

  function emit(event: ChatEvent): void {
    if (event.type === 'delta') unsent += event.text;
    if (event.type !== 'block') return;
    const { block } = event;
    if (block.kind === 'sources') sources = block.sources;
    if (block.kind !== 'text') return;
    unsent += gap + block.text;
    gap = '\n\n';
  }
  const writer = new Writer({ emit, claimId: () => 'answer', receive: () => undefined });
  const reader = readCompletion(writer, { tools, turns: [] });

  try {
    let closed = false;
    for await (const { text } of readTexts(response, recordReader)) {
      if ((closed = text.trim() === '[DONE]')) break;
      const chunk = new Field(parseJson(text));
      if (chunk.get('error').present) {
        // The fault's code is kept, but not its message, which quotes the provider.
        const { code } = reported(chunk.get('error'));
        throw new Fault(code, `The model reported an error${codeOf(chunk.value)}.`);
      }
      reader.read(chunk);
      yield unsent;
      unsent = '';
    }
    if (!closed && !reader.whole()) {
      throw new Fault('cut', "The model's answer ended before it was finished.");
    }
  } catch (error) {
    // The chunk that ends an answer early may also hold its last words.
    if (unsent) yield unsent;
    throw error;
  }
  const [round] = ((reader.end?.(true) as Kept | undefined)?.wire ?? []) as Round[];
  writer.end();
  if (unsent) yield unsent;
  yield { sources, calls: round?.calls.filter(({ name }) => Object.hasOwn(tools, name)) ?? [] };
}
