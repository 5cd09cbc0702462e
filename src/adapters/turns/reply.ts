import { Field } from '../../dialects/field.js';
import type { Reader } from '../../dialects/turns/turn.js';
import { Writer } from '../../dialects/turns/writer.js';
import type { AdapterHost } from '../../model/adapter.js';
import { Fault, type Problem } from '../../model/fault.js';
import { randomId } from '../../model/id.js';
import { causeOf, parseJson } from '../../model/json.js';
import { limits } from '../../model/limits.js';
import { storeReply, setAwaiting } from './history.js';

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

/** `asked` is the id of the question. `ended` is called once, after the reply's last event. */
export function openReply(
  host: AdapterHost,
  format: ReplyFormat,
  createReader: (writer: Writer) => Reader,
  asked = '',
  ended?: () => void,
): Reply {
  const ids: string[] = [];
  const problems: Problem[] = [];
  const writer = new Writer({
    emit: (event) => host.deliver({ events: [event] }),
    receive: (payload) => host.receive(payload),
    claimId(wanted = '') {
      // A server that gives every reply the same id would otherwise be heard only once.
      const free =
        wanted && !ids.includes(wanted) && !host.messages().some(({ id }) => id === wanted);
      const id = free ? wanted : randomId();
      ids.push(id);
      return id;
    },
  });
  const reader = createReader(writer);
  /** The start of the reply, for an error message. */
  let first = '';
  let isTruncated = false;
  let hasEnded = false;
  setAwaiting(host, true);

  function end(fault?: Fault): void {
    hasEnded = true;
    const kept = reader.end?.();
    const hasMessage = writer.open;
    writer.end(fault?.code);
    if (kept) storeReply(host, asked, ids, kept);
    setAwaiting(host, false);
    host.deliver({ events: [{ type: 'typing', on: false }], problems });
    if (fault) host.report(fault, !hasMessage);
    ended?.();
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

  const reply: Reply = {
    take(text) {
      if (hasEnded || !text.trim()) return;
      first ||= text.trim().slice(0, 200);
      if (read(text)) conclude(true);
    },
    finish(error) {
      if (hasEnded) return;
      if (error === undefined) return conclude(reader.whole() && !isTruncated);
      end(
        error instanceof Fault
          ? error
          : new Fault('server', `A reply cannot be read (${causeOf(error)})`),
      );
    },
    stop: () => void (hasEnded || end()),
  };
  return reply;
}
