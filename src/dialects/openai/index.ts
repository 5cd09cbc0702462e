import type { Block } from '../../model/blocks.js';
import { Fault } from '../../model/fault.js';
import { randomId } from '../../model/id.js';
import type { Json, JsonObject } from '../../model/json.js';
import { resultOf, resultText } from '../../model/tool-calls.js';
import type { Field } from '../field.js';
import {
  continuedTurn,
  pieceOf,
  reported,
  type Attachment,
  type Kept,
  type Question,
  type Reader,
  type Turn,
} from '../turns/turn.js';
import { shown, type Writer } from '../turns/writer.js';
import { splitThoughts } from './thoughts.js';
import { functionTools, roundMessages, type Call, type Round } from './tools.js';

function filePart({ url, name, mime }: Attachment): JsonObject {
  if (mime.startsWith('image/')) return { type: 'image_url', image_url: { url } };
  // The format has no part for a document at a URL.
  return url.startsWith('data:')
    ? { type: 'file', file: { filename: name, file_data: url } }
    : { type: 'text', text: `${name}: ${url}` };
}

/** Only a reply that called the page's tools is kept in rounds. */
function callMessages({ wire = [], calls }: Turn): Json[] {
  const resultFor = (call: Call): string =>
    resultText(resultOf(calls?.find(({ id }) => id === call.step)));
  return (wire as Round[]).flatMap((round) => roundMessages(round, resultFor));
}

export function completionRequest({ turns, tools }: Question, model?: string): JsonObject {
  // Many models' chat templates refuse two messages in a row from one side.
  const runs: { role?: string; texts: string[]; files: Attachment[]; rounds?: Json[] }[] = [];
  for (const turn of turns) {
    const { role, text, files } = turn;
    const rounds = callMessages(turn);
    if (rounds.length) runs.push({ texts: [], files: [], rounds });
    if (rounds.length || (!text && !files.length)) continue;
    if (runs.at(-1)?.role !== role) runs.push({ role, texts: [], files: [] });
    if (text) runs.at(-1)?.texts.push(text);
    runs.at(-1)?.files.push(...files);
  }
  const messages = runs.flatMap(
    ({ role, texts, files, rounds }) =>
      rounds ?? {
        role,
        content: files.length
          ? [...files.map(filePart), ...texts.map((text) => ({ type: 'text', text }))]
          : texts.join('\n\n'),
      },
  );
  return { model, messages, stream: true, tools: functionTools(tools) };
}

/** Not the count of blocks, since a blank thought uses up a number and leaves no block. */
const lastStepNumber = (blocks: readonly Block[]): number =>
  blocks.reduce(
    (last, block) =>
      Math.max(last, (block.kind === 'step' && Number(/^step-(\d+)$/.exec(block.id)?.[1])) || 0),
    0,
  );

/**
 * Reads chunks, or the one whole completion of a server that does not stream. When the page has
 * tools, the calls that the completion ends with are left for the page to run.
 */
export function readCompletion(
  writer: Writer,
  question?: Pick<Question, 'tools' | 'turns' | 'continues'>,
): Reader {
  const hasTools = !!functionTools(question?.tools);
  const earlierRounds = question && continuedTurn(question)?.wire;
  /** The calls under way, by their index. */
  const calls = new Map<number, Call>();
  /** The calls since the last words. A server that runs its own tools goes on after them. */
  let unanswered: Call[] = [];
  let said = '';
  let thought: string | undefined;
  let steps = lastStepNumber(question?.continues?.blocks ?? []);
  let finished = false;
  let hasCalls = false;

  function endThought(): void {
    if (thought) writer.step(thought, { state: 'done' });
    thought = undefined;
  }

  function endCalls(): void {
    for (const call of unanswered)
      writer.step(call.step, { text: shown(call.arguments), state: 'done' });
    unanswered = [];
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
    said += piece;
    writer.text(piece);
  }
  const content = splitThoughts(think, say);

  function readCall(fragment: Field, at: number): void {
    const index = fragment.get('index').number() ?? at;
    const callId = fragment.get('id').text();
    const known = calls.get(index);
    // Some servers number every call 0, and tell them apart by id alone.
    if (callId && known?.id && known.id !== callId) calls.delete(index);
    const call = calls.get(index) ?? {
      step: `step-${++steps}`,
      id: callId ?? '',
      name: '',
      arguments: '',
    };
    const input = fragment.get('function').get('arguments');
    const more = typeof input.value === 'string' ? input.value : shown(input.value ?? undefined);
    call.name ||= fragment.get('function').get('name').text() ?? '';
    call.arguments += more;
    hasCalls = true;
    if (!calls.has(index)) unanswered.push(call);
    calls.set(index, call);
    endThought();
    writer.step(call.step, { tool: call.name || '…' }, more);
  }

  function endText(isComplete: boolean): void {
    const answer = isComplete && !hasCalls && content.unclosed();
    if (!answer) return content.flush();
    // The model never closed its tag, so what looked like reasoning was its answer.
    if (thought) writer.step(thought, { text: '' });
    say(answer);
  }

  function end(isComplete = finished): Kept | undefined {
    endText(isComplete);
    const forPage = isComplete && hasTools ? unanswered : [];
    for (const call of forPage) {
      call.id ||= randomId();
      const input = { tool: call.name || '…', text: shown(call.arguments) };
      writer.waitFor(call.step, { id: call.id, runsOn: 'page' }, input);
    }
    if (!forPage.length && !earlierRounds) return undefined;
    return { wire: [...(earlierRounds ?? []), { content: said.trim(), calls: forPage }] };
  }

  function readSource(source: Field): void {
    if (typeof source.value === 'string') return writer.source(undefined, source.text());
    const cited = source.get('url_citation').present ? source.get('url_citation') : source;
    writer.source(cited.get('title').text(), cited.get('url').text());
  }

  return {
    whole: () => finished,
    end,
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
      if (!hasTools) endCalls();
    },
  };
}
