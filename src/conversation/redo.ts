import { textOf } from '../model/message.js';
import type { ChatRequest } from './chat.js';
import type { Parts } from './engine.js';
import type { Context, Parcel } from './state.js';
import type { Streams } from './streams.js';

export type Redo = Extract<ChatRequest, { type: 'retry' | 'regenerate' | 'earlier' }>;

/**
 * Asks the backend for something again: a reply, older messages or the connection itself. Call it
 * once it is certain that this tab still leads. `newId` names the message that may go out for it.
 */
export async function redo(
  context: Context,
  parts: Parts & { streams: Streams },
  request: Redo,
  newId: string,
): Promise<void> {
  const { view, books, log, seen } = context;
  const { streams, outbox, link } = parts;

  /** The parcel's words under the new id, naming the message that first carried them. */
  function repeat({ id, utterance, page }: Omit<Parcel, 'stage'>, hidden?: boolean): void {
    const repeats = utterance.kind === 'start' ? undefined : (utterance.repeats ?? id);
    outbox.add({ id: newId, page, utterance: { ...utterance, hidden, repeats } });
  }

  /**
   * Replaces a message that the server took and the bot failed on. The server would ignore its id,
   * and a replay of the failure now finds nothing to mark. It moves to the end, as the bot hears it.
   */
  function replace(parcel: Omit<Parcel, 'stage'>): void {
    const message = log.get(parcel.id);
    books.outbox = books.outbox.filter(({ id }) => id !== parcel.id);
    if (message) {
      const time = context.deps.now();
      log.edit({ all: log.list().filter((other) => other !== message) });
      const { from, blocks, sensitive } = message;
      log.edit({ put: { id: newId, from, time, blocks, status: 'sending', sensitive } });
    }
    repeat(parcel, parcel.utterance.hidden);
  }

  /** Takes the last reply out of the log, or only message `cut`, and asks for it again. */
  async function askAgain(cut?: string): Promise<void> {
    const messages = log.list();
    const { regenerate, exact } = view.abilities;
    const reply = messages.slice(messages.findLastIndex(({ from }) => from === 'visitor') + 1);
    const gone = new Set(reply.map(({ id }) => id).filter((id) => regenerate || id === cut));
    // The relay names a reply after its message, which need not be the last one sent.
    const last = books.outbox.find(({ id }) => cut?.startsWith(`${id}.`)) ?? books.outbox.at(-1);
    if ((cut && !gone.has(cut)) || !(regenerate || last)) return;
    // An exact server gives its next reply a new id, and a replay must not bring the old one back.
    if (!exact) gone.forEach(streams.forget);
    log.edit({ all: messages.filter(({ id }) => !gone.has(id)) });
    context.changed();
    if (regenerate && link.adapter?.regenerate) await link.adapter.regenerate();
    else if (last) repeat(last, true);
  }

  if (request.type === 'earlier') return link.adapter?.earlier?.();
  const { fault } = view;
  view.fault = undefined;
  if (request.type === 'regenerate') return view.abilities.regenerate ? askAgain() : undefined;
  const spent = books.outbox.findLast(
    ({ id, stage, utterance }) =>
      stage === 'refused' && seen.has(id) && (request.id ? id === request.id : utterance.hidden),
  );
  if (spent) return replace(spent);
  if (request.id === undefined) {
    if (view.connection !== 'online') {
      link.close();
      return link.connect();
    }
    return fault && log.list().at(-1)?.from !== 'bot' ? askAgain() : undefined;
  }
  const message = log.get(request.id);
  if (message?.status === 'failed' && textOf(message) && !message.sensitive) {
    // Its parcel is gone, as when that record was damaged, and the words are still here.
    const parcel = { id: message.id, utterance: { kind: 'text', text: textOf(message) } } as const;
    if (seen.has(message.id)) return replace(parcel);
    log.patch(message.id, { status: 'sending', fault: undefined });
    outbox.add(parcel);
  } else if (message?.from === 'bot' && message.fault) await askAgain(message.id);
}
