import type { Block, SourcesBlock, StepBlock } from '../../model/blocks.js';
import type { Button } from '../../model/buttons.js';
import type { ChatEvent } from '../../model/events.js';
import { Fault, type FaultCode } from '../../model/fault.js';
import { isRecord, parseJson } from '../../model/json.js';
import { limits } from '../../model/limits.js';
import type { Message } from '../../model/message.js';
import type { ToolCall } from '../../model/tools.js';
import { safeUrl } from '../../model/url.js';

/** Texts, steps and files in one reply. */
export const MOST_PARTS = 1000;

type Source = SourcesBlock['sources'][number];

export interface WriterOutput {
  emit(event: ChatEvent): void;
  /** An unused message id: the backend's own, if that is free. */
  claimId(wanted?: string): string;
  /** A payload in any dialect, for the conversation to decode. */
  receive(payload: unknown): void;
  /** Decodes a payload. No later record is read until `use` has had its events. */
  decode?(payload: unknown, use: (events: readonly ChatEvent[]) => void): void;
}

/** A tool's input or output, laid out for reading. */
export function shown(value: unknown): string {
  const json = typeof value === 'string' ? parseJson(value) : value;
  if (isRecord(json) && !Object.keys(json).length) return '';
  if (typeof value === 'string' && typeof json !== 'object') return value;
  return JSON.stringify(json, undefined, 2) ?? '';
}

/** Turns the parts of a backend's reply into the events of a streaming message. */
export class Writer {
  /** The message being written, or the last one. None while nothing has been shown. */
  id?: string;
  /** The id that the backend knows the next message by. */
  wantedId?: string;
  /** Whether anything was shown or handed on. */
  used = false;
  /** They go under the message when it ends. */
  buttons: readonly Button[] = [];
  #open = false;
  #inText = false;
  /** The next part goes into message `id`, which an earlier request began. */
  #resumes = false;
  /** The page has calls to run once the message ends. */
  #calling = false;
  #parts = 0;
  readonly #steps = new Map<string, StepBlock>();
  #sources = new Map<string, Source>();
  /** The blocks of the message being written. */
  #blocks: Block[] = [];
  /** The blocks that each payload in the message has become, by the payload's key. */
  readonly #embedded = new Map<string, readonly Block[]>();
  /** What `rollBack` returns to. */
  #checkpoint = { blocks: 0, sources: new Map<string, Source>() };

  constructor(private readonly output: WriterOutput) {}

  /** Goes on with a message that waited for its calls. */
  resume({ id, blocks }: Message): void {
    this.id = id;
    this.#resumes = this.used = true;
    this.#blocks = [...blocks];
    for (const block of blocks) {
      if (block.kind === 'step') this.#steps.set(block.id, block);
      if (block.kind !== 'sources') continue;
      for (const { title, url } of block.sources) this.source(title, url);
    }
    this.checkpoint();
  }

  text(piece: string): void {
    const last = this.#blocks.at(-1);
    if (this.#inText && last?.kind === 'text') {
      if (!piece) return;
      this.#blocks[this.#blocks.length - 1] = { ...last, text: last.text + piece };
      this.output.emit({ type: 'delta', id: this.#begin(), text: piece });
    } else if (piece.trim()) {
      // Models send blank lines around their tool calls, which would make empty bubbles.
      this.block({ kind: 'text', text: piece.trimStart() });
      this.#inText = true;
    }
  }

  /** The next text starts a bubble of its own. */
  endText(): void {
    this.#inText = false;
  }

  block(block: Block): void {
    if (++this.#parts > MOST_PARTS) {
      throw new Fault('server', `A reply has more than ${MOST_PARTS} parts`);
    }
    this.#inText = false;
    this.#blocks.push(block);
    this.#put(block);
  }

  /** Ends the text so far, and marks the place that `rollBack` returns to. */
  checkpoint(): void {
    this.endText();
    this.#checkpoint = { blocks: this.#blocks.length, sources: new Map(this.#sources) };
  }

  /** Withdraws what the open message has gained since the checkpoint, or since it began. */
  rollBack(): void {
    this.endText();
    this.#sources = new Map(this.#checkpoint.sources);
    const withdrawn = this.#blocks.splice(this.#checkpoint.blocks);
    if (!withdrawn.length) return;
    for (const block of withdrawn) if (block.kind === 'step') this.#steps.delete(block.id);
    this.#replaceBlocks();
  }

  /** Adds a step or changes it. `more` is appended to its text. */
  step(id: string, change: Partial<Omit<StepBlock, 'kind' | 'id'>>, more = ''): void {
    const known = this.#steps.get(id);
    const next = { kind: 'step', id, text: '', state: 'running', ...known, ...change } as const;
    const text = next.text.length < limits.textChars ? next.text + more : next.text;
    // Some models keep their reasoning to themselves, and send only its start and end.
    if (!known && !next.tool && !text.trim()) return;
    const step = { ...next, text, result: next.result?.slice(0, limits.textChars) };
    this.#steps.set(id, step);
    if (known) this.#put(step);
    else this.block(step);
  }

  /** Leaves a step for the page to run, or for the visitor to approve. */
  waitFor(id: string, call: ToolCall, content: Pick<StepBlock, 'tool' | 'text'>): void {
    const isThePages = call.runsOn === 'page';
    this.#calling ||= isThePages;
    this.step(id, {
      ...content,
      call,
      result: undefined,
      state: isThePages ? 'running' : 'waiting',
    });
  }

  /** Sources wait for the end of the message, so that they never split a sentence. */
  source(title: string | undefined, link?: string): void {
    const url = link && safeUrl(link, 'frame');
    const key = url || title;
    const known = key && this.#sources.get(key);
    if (!key || (!known && this.#sources.size >= limits.items)) return;
    this.#sources.set(key, { title: title ?? (known ? known.title : key), url: url || undefined });
  }

  /**
   * Shows a payload in another dialect, after the message so far. One with a `key`, or one written
   * during a tool call, becomes part of the message, where the next with that key replaces it.
   */
  payload(payload: unknown, key?: string): void {
    const handOn = (): void => {
      this.end();
      this.output.receive(payload);
    };
    const isInCall = [...this.#steps.values()].some(
      ({ tool, state }) => tool && state === 'running',
    );
    this.used = true;
    if (!this.output.decode || !(key ?? isInCall)) return handOn();
    this.output.decode(payload, (events) => {
      const messages = events.flatMap((event) => (event.type === 'message' ? event.message : []));
      const isContent = messages.length === events.length && !messages.some((it) => it.sensitive);
      if (!messages.length || !isContent) return handOn();
      this.buttons = messages.findLast(({ buttons }) => buttons?.length)?.buttons ?? this.buttons;
      this.#embed(
        messages.flatMap(({ blocks }) => blocks),
        key,
      );
    });
  }

  /** Ends the message. Whatever is written next begins another. */
  end(fault?: FaultCode, stopped?: boolean): void {
    const buttons = this.buttons.length ? this.buttons.slice(0, limits.buttons) : undefined;
    const calling = this.#calling || undefined;
    this.buttons = [];
    if (this.#sources.size) {
      this.#put({ kind: 'sources', id: 'sources', sources: [...this.#sources.values()] });
    }
    if (this.#open || buttons || stopped) {
      this.output.emit({ type: 'done', id: this.#begin(), buttons, fault, stopped, calling });
    }
    this.#open = this.#inText = this.#resumes = this.#calling = false;
    this.#sources.clear();
    this.#steps.clear();
    this.#embedded.clear();
    this.#blocks = [];
    this.checkpoint();
  }

  /** Whether `end` has a message to mark. */
  get open(): boolean {
    return this.#open || this.#sources.size > 0 || this.buttons.length > 0;
  }

  #embed(blocks: readonly Block[], key?: string): void {
    const earlier = (key && this.#embedded.get(key)) || [];
    const at = this.#blocks.findIndex((block) => block === earlier[0]);
    if (key) this.#embedded.set(key, blocks);
    if (at < 0) return blocks.forEach((block) => this.block(block));
    this.#blocks.splice(at, earlier.length, ...blocks);
    this.#replaceBlocks();
  }

  #replaceBlocks(): void {
    // A step changes after it is added, and only `#steps` follows that.
    const blocks = this.#blocks.map(
      (block) => (block.kind === 'step' && this.#steps.get(block.id)) || block,
    );
    this.output.emit({ type: 'replace', id: this.#begin(), blocks });
  }

  #put(block: Block): void {
    this.output.emit({ type: 'block', id: this.#begin(), block, generated: true });
  }

  #begin(): string {
    if (!this.id || !(this.#open || this.#resumes)) this.id = this.output.claimId(this.wantedId);
    if (this.#open) return this.id;
    this.wantedId = undefined;
    this.#open = this.used = true;
    return this.id;
  }
}
