import { Field } from '../../dialects/field.js';
import type { Question, Reader } from '../../dialects/turns/turn.js';
import { Writer } from '../../dialects/turns/writer.js';
import type { AdapterHost } from '../../model/adapter.js';
import type { ChatEvent } from '../../model/events.js';
import { Fault, notLoaded, type Problem } from '../../model/fault.js';
import { randomId } from '../../model/id.js';
import { causeOf, parseJson } from '../../model/json.js';
import { limits } from '../../model/limits.js';
import { withVersions } from '../../model/replies.js';
import { idsOfReply, setOutcome, storeReply } from './history.js';

export interface ReplyFormat {
  /** Names it in a message for the owner, as in "not a UI message stream". */
  readonly name: string;
  /** The bot may answer with nothing, and the visitor then sees no error. */
  readonly mayBeSilent?: boolean;
}

/** One reply on its way into the conversation. */
export interface Reply {
  /** The text of one record. */
  take(text: string): void;
  /** Nothing more will come: in order, or because of `error`. */
  finish(error?: unknown): void;
  /** The visitor has pressed Stop. */
  stop(): void;
}

/** Shows typing dots while a reply is awaited, or ends them. */
export function showDots(host: AdapterHost, on: boolean): void {
  host.deliver({ events: [{ type: 'typing', on, ms: limits.replyMs }] });
}

/** What a reply answers. */
export interface ReplyContext {
  /** The id that the request was sent under. */
  readonly replyTo: string;
  readonly question: Question;
  /** Called once, after the reply's last event. */
  ended(): void;
}

export function openReply(
  host: AdapterHost,
  format: ReplyFormat,
  createReader: (writer: Writer) => Reader,
  replyContext?: ReplyContext,
): Reply {
  const { replyTo, question } = replyContext ?? {};
  const ids = question?.continues ? idsOfReply(host, question.continues.id) : [];
  const problems: Problem[] = [];
  /** What waits behind a payload whose dialect is loading. */
  let waiting: (() => void)[] | undefined;
  const writer = new Writer({
    emit(event) {
      const opens = event.type === 'block' || event.type === 'done';
      host.deliver({ events: [opens ? { ...event, replyTo } : event] });
    },
    receive: (payload) => host.receive(payload),
    decode: (payload, use) => runInSequence(() => void decode(payload, use)),
    claimId(wanted = '') {
      // A server that gives every reply the same id would otherwise be heard only once.
      const isTaken =
        ids.includes(wanted) || withVersions(host.messages()).some(({ id }) => id === wanted);
      const id = wanted && !isTaken ? wanted : randomId();
      ids.push(id);
      return id;
    },
  });
  if (question?.continues) writer.resume(question.continues);
  const reader = createReader(writer);
  /** The start of the reply, for an error message. */
  let first = '';
  let isTruncated = false;
  let hasEnded = false;
  setOutcome(host, 'awaited');

  function runInSequence(task: () => void): void {
    if (waiting) return void waiting.push(task);
    try {
      if (!hasEnded) task();
    } catch (error) {
      fail(error);
    }
  }

  async function decode(payload: unknown, use: (events: ChatEvent[]) => void): Promise<void> {
    const tasks: (() => void)[] = (waiting = []);
    try {
      const deliveries = await host.decode(payload);
      problems.push(...deliveries.flatMap((delivery) => delivery.problems ?? []));
      tasks.unshift(() => use(deliveries.flatMap(({ events }) => events)));
    } catch (error) {
      // The conversation keeps the payload, and tries its dialect again.
      host.report(notLoaded(error));
      tasks.unshift(() => use([]));
    }
    waiting = undefined;
    tasks.forEach(runInSequence);
  }

  function end(fault?: Fault, stopped?: boolean): void {
    hasEnded = true;
    const kept = reader.end?.(!fault && !stopped);
    const hasMessage = writer.open;
    writer.end(fault?.code, stopped);
    if (kept) storeReply(host, question?.last.id ?? '', ids, kept);
    setOutcome(host, hasMessage ? undefined : fault?.code);
    host.deliver({ events: [{ type: 'typing', on: false }], problems });
    if (fault) host.report(fault, !hasMessage);
    replyContext?.ended();
  }

  function fail(error: unknown): void {
    const cause = `A reply cannot be read (${causeOf(error)})`;
    end(error instanceof Fault ? error : new Fault('server', cause));
  }

  function conclude(whole: boolean): void {
    const begins = first ? `It begins: ${first}` : 'It is empty';
    if (!whole && (writer.used || writer.open || isTruncated))
      return end(new Fault('cut', `A reply ended in the middle of ${format.name}`));
    if (writer.used || writer.open) return end();
    const empty = new Fault('server', `A reply has nothing to show as ${format.name}. ${begins}`);
    if (!format.mayBeSilent || !/^(\[\s*\])?$/.test(first)) return end(empty);
    end();
    host.report(empty);
  }

  function read(text: string): boolean {
    if (text.trim() === '[DONE]') return true;
    const json = parseJson(text);
    const isJson = typeof json === 'object' && json !== null;
    // Also when cut off in mid-record, which must never show as text.
    isTruncated = !isJson && /^\s*(\[\s*)?\{/.test(text);
    const whole = new Field(json, problems);
    if (isJson) return whole.items(limits.payloads).some((record) => reader.read(record));
    if (reader.prose && !isTruncated) reader.prose(typeof json === 'string' ? json : text);
    else whole.report('not a JSON object, so it is left out');
    return false;
  }

  return {
    take: (text) =>
      runInSequence(() => {
        if (!text.trim()) return;
        first ||= text.trim().slice(0, 200);
        if (read(text)) runInSequence(() => conclude(true));
      }),
    finish: (error) =>
      runInSequence(() =>
        error === undefined ? conclude(reader.whole() && !isTruncated) : fail(error),
      ),
    stop: () => void (hasEnded || end(undefined, true)),
  };
}
