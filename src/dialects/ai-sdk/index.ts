import { Fault } from '../../model/fault.js';
import type { Json } from '../../model/json.js';
import type { Field } from '../field.js';
import { mediaOf } from '../parts.js';
import { pieceOf, reported, type Kept, type Question, type Reader } from '../turns/turn.js';
import type { Writer } from '../turns/writer.js';
import { continued, type Part, type UiMessage } from './request.js';
import { newToolPart, readToolChunk, waitForCall } from './tool-parts.js';

/** The finish reasons of a reply that the model did not complete. */
const INCOMPLETE = ['length', 'content-filter', 'error', 'interrupted'];

/** Shows the chunks of a reply, and builds from them the UI message that the server expects back. */
class UiStreamReader implements Reader {
  /** The reply that this one goes on with, now that its calls are answered. */
  readonly #continued?: UiMessage;
  readonly #parts: Part[];
  /** The parts that later chunks may add to, by kind and id. */
  readonly #openParts: Map<string, Part>;
  /** Where the current step's parts begin. */
  #stepStart: number;
  #finished = false;

  constructor(
    private readonly writer: Writer,
    private readonly question: Question,
  ) {
    this.#continued = continued(question);
    this.#parts = structuredClone(this.#continued?.parts ?? []);
    this.#openParts = new Map(
      this.#parts.map((part) => [`tool ${part.toolCallId as string}`, part]),
    );
    this.#stepStart = this.#parts.length;
  }

  read(chunk: Field): void {
    const { writer } = this;
    const type = chunk.get('type').word() ?? '';
    switch (type) {
      case 'text-start':
      case 'text-delta':
      case 'text-end':
      case 'reasoning-start':
      case 'reasoning-delta':
      case 'reasoning-end':
        return this.#readText(type, chunk);
      case 'source-url':
      case 'source-document':
        return this.#showSource(chunk);
      case 'file': {
        const media = mediaOf(chunk.get('mediaType').word()?.split('/')[0], chunk.get('url'));
        return media && writer.block(media);
      }
      case 'data-tessera':
        return writer.payload(chunk.get('data').value, chunk.get('id').text());
      // Nothing to show, but the model needs them back.
      case 'custom':
      case 'reasoning-file':
      case 'steering-message':
        return void this.#parts.push(chunk.value as Part);
      case 'start':
        return void (writer.wantedId = chunk.get('messageId').text());
      case 'start-step':
        this.#stepStart = this.#parts.push({ type: 'step-start' });
        return writer.checkpoint();
      case 'reset-step':
        return this.#resetStep();
      case 'finish':
        return this.#finish(chunk.get('finishReason').word() ?? '');
      case 'error':
        throw reported(chunk.get('errorText', 'error'));
      case 'abort': {
        const reason = chunk.get('reason').text() ?? 'no reason';
        throw new Fault('cut', `The server aborted the reply (${reason})`);
      }
      default:
        if (/^tool-(input|output|approval)-/.test(type)) this.#readTool(type, chunk);
    }
  }

  whole(): boolean {
    return this.#finished;
  }

  end(isComplete?: boolean): Kept {
    for (const part of isComplete ? this.#parts : []) {
      if (part.toolCallId) waitForCall(part, this.writer, this.question.tools);
    }
    // A model refuses a history with an empty text, or with a call that has no result.
    const complete = this.#parts.filter(({ type, toolCallId, state, text }) =>
      toolCallId ? state && state !== 'approval-responded' : type !== 'text' || text,
    );
    const hasContent = complete.some(({ type, toolCallId }) => type === 'text' || toolCallId);
    const id = this.#continued?.id ?? this.writer.id;
    return { wire: [{ id, parts: hasContent ? complete : [] }] };
  }

  /** The open part with this key. `fresh` becomes it when its start never came. */
  #partFor(key: string, fresh: Part): Part {
    const part = this.#openParts.get(key) ?? fresh;
    if (part === fresh) this.#parts.push(part);
    this.#openParts.set(key, part);
    return part;
  }

  #readText(type: string, chunk: Field): void {
    const [kind = '', phase] = type.split('-');
    const key = `${kind} ${chunk.get('id').text()}`;
    if (phase === 'start') this.#openParts.delete(key);
    const part = this.#partFor(key, { type: kind, text: '' });
    const piece = pieceOf(chunk.get('delta'));
    part.text += piece;
    part.providerMetadata = (chunk.get('providerMetadata').value as Json) ?? part.providerMetadata;
    if (kind === 'reasoning') {
      // A part's id repeats from one model call to the next, and its position does not.
      const id = `part-${this.#parts.lastIndexOf(part)}`;
      return this.writer.step(id, phase === 'end' ? { state: 'done' } : {}, piece);
    }
    // Text parts share a bubble, since providers that cite start one in mid-sentence.
    this.writer.text(piece);
    if (phase !== 'end') return;
    const citations = chunk.get('citations');
    part.citations = citations.value as Json | undefined;
    for (const citation of citations.items()) this.#showSource(citation.get('source'));
  }

  #showSource(source: Field): void {
    this.writer.source(source.get('title', 'filename').text(), source.get('url').text());
  }

  #readTool(type: string, chunk: Field): void {
    const callId = chunk.get('toolCallId');
    const approvalId = chunk.get('approvalId').text();
    // The server's own answer to an approval names the approval, and not the call.
    const approved = approvalId && this.#parts.find(({ approval }) => approval?.id === approvalId);
    const id = callId.text() ?? (approved ? (approved.toolCallId as string) : undefined);
    if (!id) return callId.report('missing, so this step is left out');
    readToolChunk(type, chunk, this.#partFor(`tool ${id}`, newToolPart(id, chunk)), this.writer);
  }

  /** The server is about to try this step again. */
  #resetStep(): void {
    const withdrawn = new Set(this.#parts.splice(this.#stepStart));
    for (const [key, part] of this.#openParts) if (withdrawn.has(part)) this.#openParts.delete(key);
    this.writer.rollBack();
  }

  #finish(reason: string): void {
    this.#finished = !INCOMPLETE.includes(reason);
    if (this.#finished) return;
    throw new Fault('cut', `The model stopped early, with finishReason "${reason}"`);
  }
}

/** Reads a UI message stream of AI SDK 6 or 7. */
export const readUiStream = (writer: Writer, question: Question): Reader =>
  new UiStreamReader(writer, question);
