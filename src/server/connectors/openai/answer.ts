import { recordReader } from '../../../dialects/body.js';
import { Field } from '../../../dialects/field.js';
import { readCompletion } from '../../../dialects/openai/index.js';
import { reported } from '../../../dialects/turns/turn.js';
import { Writer } from '../../../dialects/turns/writer.js';
import type { SourcesBlock } from '../../../model/blocks.js';
import type { ChatEvent } from '../../../model/events.js';
import { Fault } from '../../../model/fault.js';
import { parseJson } from '../../../model/json.js';
import { readTexts } from '../replies.js';

/** Only an error's code is logged, since its message may quote the key or the question. */
export function codeOf(body: unknown): string {
  const code = new Field(body).get('error').get('code', 'type').text();
  return code && /^[\w.-]{1,64}$/.test(code) ? ` (${code})` : '';
}

/**
 * The answer's text in pieces, where an empty one is a sign of life, and last any sources.
 * Reasoning and tool calls stay on the server, since they often quote the system prompt.
 */
export async function* piecesOf(
  response: Response,
): AsyncGenerator<string | SourcesBlock['sources']> {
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
  const reader = readCompletion(writer);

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
  reader.end?.();
  writer.end();
  if (unsent) yield unsent;
  if (sources) yield sources;
}
