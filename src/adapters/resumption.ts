import { backOff } from '../model/back-off.js';
import { notLoaded, type Fault } from '../model/fault.js';
import type { JsonObject } from '../model/json.js';
import type { Message } from '../model/message.js';
import { deleteConversation, sendDeletions } from './deletions.js';
import { namedByServer } from './hello.js';
import { ServerHistory } from './history.js';
import type { Frame, GreetedWire, Log, Source } from './wire-types.js';

/** A broken connection that is back within this time leaves no mark on a reply. */
const GRACE_MS = 2000;
/** The ids that one `resume` asks about. */
const MOST_SENT = 50;

/** The visitor's messages that the server has confirmed and the bot has not answered. */
function unansweredIn(messages: readonly Message[]): string[] {
  const lastReply = messages.findLastIndex(({ from }) => from === 'bot');
  // The relay names a reply after its message, and others may have been sent before it came.
  const answered = messages.findLastIndex(({ id }) => messages[lastReply]?.id.startsWith(`${id}.`));
  const later = messages.slice((answered < 0 ? lastReply : answered) + 1);
  return later.flatMap(({ id, status }) => (status === 'sent' ? id : [])).slice(-MOST_SENT);
}

/** Picks a conversation up from a server that said `hello`: what it has lost, and what it keeps. */
export class Resumption {
  readonly history: ServerHistory;
  /** The host's methods, each of which waits for a page of history that came before. */
  readonly log: Log = {
    receive: (payload) => this.#inOrder(() => this.#wire.host.receive(payload)),
    deliver: (delivery) => this.#inOrder(() => this.#wire.host.deliver(delivery)),
    resuming: () => {
      // The server can be reached again.
      sendDeletions(this.#wire);
      this.#inOrder(() => this.#wire.host.resuming());
    },
  };
  readonly #wire: GreetedWire;
  /** Set while a page of history is decoded. Later frames wait for it, so that they stay in order. */
  #backlog?: Promise<void>;
  #sendsAtResume = 0;
  /** The log as it was at the `resume` that awaits its answer. */
  #messagesAtResume?: readonly Message[];
  /** Streams that have not gone on since their connection broke. */
  #stalled = new Set<string>();
  #grace?: ReturnType<typeof setTimeout>;
  #closed = false;

  constructor(wire: GreetedWire) {
    this.#wire = wire;
    this.history = new ServerHistory(wire);
  }

  /** The fields of a `resume`. */
  fields(signedIn: boolean): JsonObject {
    const { host, hello, sends } = this.#wire;
    const plain = { conversationId: host.conversationId, after: host.cursor() };
    if (!hello?.resumed) return plain;
    this.#sendsAtResume = sends;
    const messages = (this.#messagesAtResume = host.messages());
    // A conversation that the server named has a past, even if an opening message is on its way to it.
    const mayHavePast = !sends || namedByServer.has(host.conversationId);
    const isNew =
      host.cursor() === null && mayHavePast && !messages.some(({ from }) => from === 'visitor');
    return {
      ...plain,
      sent: unansweredIn(messages),
      join: (hello.history && signedIn && this.#wire.mayJoin()) || undefined,
      history: (hello.history && isNew) || undefined,
    };
  }

  /** Sees each frame first, and returns whether it has dealt with it. */
  take(frame: Frame, kind: string | undefined, id: string, source: Source): boolean {
    this.#stalled.delete(id);
    if (kind === 'error' && frame.code === 'owner') this.#notTheOwner(Number(frame.status));
    if (kind === 'visitor') this.#inOrder(() => this.history.showVisitor(frame));
    else if (kind === 'resumed') this.#resumed(frame, source);
    else return this.history.takeAnswer(id, frame);
    return true;
  }

  /** Sees each fault of a request over HTTP. Its cause has the status, and quotes the body. */
  refused({ message }: Fault): void {
    const status = / answered (40[13]) .*"code": ?"owner"/s.exec(message)?.[1];
    if (status) this.#notTheOwner(Number(status));
  }

  remove(): void {
    deleteConversation(this.#wire);
  }

  /** The source's connection broke. Its streams are cut, unless a replay soon carries them on. */
  interrupted(source: Source): void {
    if (this.#stalled.size || !source.streams.size || this.#closed) return;
    const stalled = (this.#stalled = new Set(source.streams));
    this.#grace = setTimeout(() => {
      this.#wire.cut(source, 'cut', [...stalled]);
      stalled.clear();
    }, GRACE_MS);
  }

  #inOrder(task: () => void): void {
    if (this.#backlog) this.#enqueue(task);
    else task();
  }

  close(): void {
    this.#closed = true;
    clearTimeout(this.#grace);
  }

  #notTheOwner(status: number): void {
    this.#wire.host.closed({ reason: status === 403 ? 'another-user' : 'no-token' });
  }

  #resumed(frame: Frame, source: Source): void {
    const wire = this.#wire;
    const known = this.#messagesAtResume ?? wire.host.messages();
    this.#messagesAtResume = undefined;
    if (frame.deleted) {
      const messageIds = known.flatMap(({ id, status }) => (status === 'sending' ? [] : id));
      return wire.host.closed({ reason: 'deleted', messageIds });
    }
    // A message that left meanwhile may have begun the conversation anew, and is not lost.
    if (frame.lost && wire.sends === this.#sendsAtResume) this.#inOrder(() => wire.host.lost());
    if (frame.lost) wire.cut(source);
    if (frame.history) this.#enqueue(() => this.#showPage(frame));
    this.#inOrder(() => this.history.showLosses(frame));
  }

  /** Tries until the page's dialects have loaded, so that the cursor never passes what is not shown. */
  async #showPage(frame: Frame): Promise<void> {
    for (let failures = 0; !this.#closed; failures++) {
      try {
        return await this.history.showNewest(frame);
      } catch (error) {
        if (!failures) this.#wire.host.report(notLoaded(error));
        await new Promise((resolve) => setTimeout(resolve, backOff(failures)));
      }
    }
  }

  #enqueue(task: () => unknown): void {
    const backlog: Promise<void> = Promise.resolve(this.#backlog)
      .then(task)
      .then(() => {
        if (this.#backlog === backlog) this.#backlog = undefined;
      });
    this.#backlog = backlog;
  }
}
