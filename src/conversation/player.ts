import type { Incoming } from '../model/events.js';
import type { FaultCode } from '../model/fault.js';
import { limits } from '../model/limits.js';
import type { Message } from '../model/message.js';
import type { Context, Queued } from './state.js';

/** Plays whole messages, typing and receipts into the conversation. `pacer.ts` adds the rest. */
export interface Player {
  /** The bot has asked for a pause, and the dots stay for all of it. */
  paused?: boolean;
  apply(event: Queued): void;
  /** Fills in the id, author and time. */
  complete(incoming: Incoming): Message;
  /** Puts a message into the log without a word to anybody. */
  add(message: Message): void;
  /** Counts a message as unread, and tells the page. */
  announce(message: Message | undefined, past?: boolean): void;
  /** Shows typing dots for this long, or ends them. */
  dots(ms?: number): void;
}

/** `settle` tells that the backend has, or has refused, the visitor's message. */
export function createPlayer(
  context: Context,
  settle: (id: string, fault?: FaultCode) => void,
): Player {
  const { deps, view, log, emit } = context;
  const dotsTimer = context.timer();
  const idPrefix = deps.id();
  let idCount = 0;

  function dots(ms?: number): void {
    view.typing = player.paused || !!ms;
    dotsTimer(ms, ms ? dots : undefined);
  }

  function complete(incoming: Incoming): Message {
    const { id = `${idPrefix}-${++idCount}`, from = 'bot', time = deps.now() } = incoming;
    // Not a spread: with fields added after it, V8 is several times slower at a long history.
    const message = Object.assign({}, incoming, { id, from, time });
    return from === 'visitor' ? { ...message, status: message.status ?? 'sent' } : message;
  }

  function add(message: Message): void {
    log.edit({ put: message });
    if (message.from !== 'bot') return;
    view.input = view.fault = undefined;
    dots();
  }

  function announce(message: Message | undefined, past?: boolean): void {
    if (past || !message || message.from === 'visitor') return;
    if (message.from === 'bot') view.unread++;
    emit({ type: 'message', message });
  }

  function show(incoming: Incoming, past?: boolean): void {
    const message = complete(incoming);
    const known = log.get(message.id);
    if (known && known.from !== message.from) {
      // A small bot may answer under the id of the message that it answers.
      show({ ...message, id: `${message.id}+` }, past);
    } else if (known?.from === 'visitor') {
      settle(known.id);
    } else if (!known || known.streaming || known.fault) {
      add(message);
      if (!message.streaming) announce(message, past);
    }
  }

  function apply(event: Queued): void {
    if (event.type === 'message') show(event.message, event.past);
    if (event.type === 'typing' && !event.past) {
      dots(event.on ? Math.min(event.ms ?? limits.typingMs, limits.replyMs) : 0);
    }
    if (event.type !== 'receipt') return;
    const { id, state, fault } = event;
    const known = log.get(id);
    if (known && known.from !== 'visitor') return;
    if (state === 'failed') {
      // A bot may read a message and then fail on it, which a bare receipt cannot say.
      if (fault || !known?.receipt) settle(id, fault ?? 'server');
    } else if (known?.receipt !== 'read') {
      settle(id);
      log.patch(id, { receipt: state });
    }
  }

  const player: Player = { apply, complete, add, announce, dots };
  return player;
}
