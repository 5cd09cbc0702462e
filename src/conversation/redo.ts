import { textOf } from '../model/message.js';
import type { ChatRequest } from './chat.js';
import type { Parts } from './engine.js';
import type { Context } from './state.js';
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
  const { view, books, log } = context;
  const { streams, outbox, link } = parts;

  /** Takes the last reply out of the log, or only message `cut`, and asks for it again. */
  async function askAgain(cut?: string): Promise<void> {
    const messages = log.list();
    const { regenerate, exact } = view.abilities;
    const reply = messages.slice(messages.findLastIndex(({ from }) => from === 'visitor') + 1);
    const gone = new Set(reply.map(({ id }) => id).filter((id) => regenerate || id === cut));
    const last = books.outbox.at(-1);
    if ((cut && !gone.has(cut)) || !(regenerate || last)) return;
    // An exact server gives its next reply a new id, and a replay must not bring the old one back.
    if (!exact) gone.forEach(streams.forget);
    log.edit({ all: messages.filter(({ id }) => !gone.has(id)) });
    context.changed();
    if (regenerate && link.adapter?.regenerate) await link.adapter.regenerate();
    else if (last) {
      const { kind, repeats: first = last.id } = last.utterance;
      const repeats = kind === 'start' ? undefined : first;
      outbox.add({ ...last, id: newId, utterance: { ...last.utterance, hidden: true, repeats } });
    }
  }

  if (request.type === 'earlier') return link.adapter?.earlier?.();
  const { fault } = view;
  view.fault = undefined;
  if (request.type === 'regenerate') return view.abilities.regenerate ? askAgain() : undefined;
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
    log.patch(message.id, { status: 'sending', fault: undefined });
    outbox.add({ id: message.id, utterance: { kind: 'text', text: textOf(message) } });
  } else if (message?.from === 'bot' && message.fault) await askAgain(message.id);
}
