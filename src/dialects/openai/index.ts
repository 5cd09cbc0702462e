import { Fault } from '../../model/fault.js';
import type { JsonObject } from '../../model/json.js';
import type { Field } from '../field.js';
import { pieceOf, reported, type Attachment, type Question, type Reader } from '../turns/turn.js';
import { shown, type Writer } from '../turns/writer.js';
import { splitThoughts } from './thoughts.js';

function filePart({ url, name, mime }: Attachment): JsonObject {
  if (mime.startsWith('image/')) return { type: 'image_url', image_url: { url } };
  // The format has no part for a document at a URL.
  return url.startsWith('data:')
    ? { type: 'file', file: { filename: name, file_data: url } }
    : { type: 'text', text: `${name}: ${url}` };
}

export function completionRequest({ turns }: Question, model?: string): JsonObject {
  // Many models' chat templates refuse two messages in a row from one side.
  const runs: { role: string; texts: string[]; files: Attachment[] }[] = [];
  for (const { role, text, files } of turns) {
    if (!text && !files.length) continue;
    if (runs.at(-1)?.role !== role) runs.push({ role, texts: [], files: [] });
    if (text) runs.at(-1)?.texts.push(text);
    runs.at(-1)?.files.push(...files);
  }
  const messages = runs.map(({ role, texts, files }) => ({
    role,
    content: files.length
      ? [...files.map(filePart), ...texts.map((text) => ({ type: 'text', text }))]
      : texts.join('\n\n'),
  }));
  return { model, messages, stream: true };
}

/** Reads chunks, or the one whole completion of a server that does not stream. */
export function readCompletion(writer: Writer): Reader {
  /** The calls under way, by their index. */
  const calls = new Map<number, { id: string; callId?: string; name: string; input: string }>();
  let thought: string | undefined;
  let steps = 0;
  let finished = false;
  let hasCalls = false;

  function endThought(): void {
    if (thought) writer.step(thought, { state: 'done' });
    thought = undefined;
  }

  function endCalls(): void {
    for (const { id, input } of calls.values())
      writer.step(id, { text: shown(input), state: 'done' });
    calls.clear();
  }

  function think(piece: string): void {
    if (piece) writer.step((thought ??= `step-${++steps}`), {}, piece);
  }

  function say(piece: string): void {
    if (piece.trim()) {
      endThought();
      endCalls();
    }
    writer.text(piece);
  }
  const content = splitThoughts(think, say);

  function readCall(fragment: Field, at: number): void {
    const index = fragment.get('index').number() ?? at;
    const callId = fragment.get('id').text();
    const known = calls.get(index);
    // Some servers number every call 0, and tell them apart by id alone.
    if (callId && known?.callId && known.callId !== callId) endCalls();
    const call = calls.get(index) ?? { id: `step-${++steps}`, callId, name: '', input: '' };
    const input = fragment.get('function').get('arguments');
    const more = typeof input.value === 'string' ? input.value : shown(input.value ?? undefined);
    call.name ||= fragment.get('function').get('name').text() ?? '';
    call.input += more;
    calls.set(index, call);
    hasCalls = true;
    endThought();
    writer.step(call.id, { tool: call.name || '…' }, more);
  }

  function readSource(source: Field): void {
    if (typeof source.value === 'string') return writer.source(undefined, source.text());
    const cited = source.get('url_citation').present ? source.get('url_citation') : source;
    writer.source(cited.get('title').text(), cited.get('url').text());
  }

  return {
    whole: () => finished,
    end(inOrder = finished) {
      const answer = inOrder && !hasCalls && content.unclosed();
      if (!answer) return content.flush();
      // The model never closed its tag, so what looked like reasoning was its answer.
      if (thought) writer.step(thought, { text: '' });
      say(answer);
    },
    read(chunk) {
      if (chunk.get('error').present) throw reported(chunk.get('error'));
      writer.wantedId ??= chunk.get('id').text();
      const choice = chunk.get('choices').items()[0];
      const delta = choice?.get('delta', 'message');
      chunk.get('search_results', 'citations').items().forEach(readSource);
      if (!choice || !delta) return;
      think(pieceOf(delta.get('reasoning_content', 'reasoning')));
      const text = delta.get('content', 'refusal');
      for (const part of Array.isArray(text.value) ? text.items() : [text]) {
        content.take(pieceOf(part === text ? text : part.get('text')));
      }
      delta.get('tool_calls').items().forEach(readCall);
      delta.get('annotations').items().forEach(readSource);
      const reason = choice.get('finish_reason').word();
      if (reason === 'length' || reason === 'content_filter' || reason === 'error') {
        throw new Fault('cut', `The model stopped early, with finish_reason "${reason}"`);
      }
      if (!reason && !choice.get('message').present) return;
      finished = true;
      if (content.unclosed() === undefined) endThought();
      endCalls();
    },
  };
}
