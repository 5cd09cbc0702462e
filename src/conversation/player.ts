import type { Incoming } from '../model/events.js';
import type { FaultCode } from '../model/fault.js';
import { limits } from '../model/limits.js';
import type { Message } from '../model/message.js';
import type { Resource } from './resource.js';
import { mergeVisitor, type Context, type Queued } from './state.js';

export interface PlayerHooks {
  /** The events behind a `resource` event. It never rejects. */
  fetch(event: Resource): Promise<readonly Queued[]>;
  /** The backend has, or has refused, the visitor's message. */
  settle(id: string, fault?: FaultCode): void;
}

/** Plays a bot's events into the conversation, in order and at the pace that the bot asked for. */
export interface Player {
  play(events: readonly Queued[]): void;
  /** Fills in the id, author and time. */
  complete(incoming: Incoming): Message;
  /** Shows typing dots for this long, or ends them. */
  dots(ms?: number): void;
}

export function createPlayer(context: Context, hooks: PlayerHooks): Player {
  const { deps, view, books, log, emit } = context;
  const dotsTimer = context.timer();
  const pause = context.timer();
  const idPrefix = deps.id();
  let idCount = 0;
  let paused = false;

  function dots(ms?: number): void {
    view.typing = paused || !!ms;
    dotsTimer(ms, ms ? dots : undefined);
  }

  function complete(incoming: Incoming): Message {
    const { id = `${idPrefix}-${++idCount}`, from = 'bot', time = deps.now() } = incoming;
    const message = { ...incoming, id, from, time };
    if (from === 'visitor') message.status ??= 'sent';
    return message;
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
      hooks.settle(known.id);
    } else if (!known || known.streaming || known.fault) {
      add(message);
      if (!message.streaming) announce(message, past);
    }
  }

  const streamId = (id: string): string => (log.get(id)?.from === 'visitor' ? `${id}+` : id);

  function hold(): () => void {
    paused = true;
    dots();
    return () => {
      paused = false;
      dots();
      play([]);
    };
  }

  function apply(event: Queued): void {
    const { past } = event;
    switch (event.type) {
      case 'message':
        return show(event.message, past);
      case 'delta':
      case 'block': {
        const id = streamId(event.id);
        const known = log.get(id);
        if (!known?.streaming) {
          const { name, generated } = event as Partial<Message>;
          add(
            complete({
              id,
              name,
              generated,
              blocks: [],
              ...known,
              streaming: true,
              fault: undefined,
            }),
          );
        }
        return log.edit({ id, piece: event.type === 'delta' ? event.text : event.block });
      }
      case 'done': {
        const id = streamId(event.id);
        const known = log.get(id);
        const { fault, buttons = known?.buttons } = event;
        if (known?.streaming || known?.fault) {
          log.patch(id, { streaming: false, fault, buttons });
          announce(log.get(id), past || (!known.streaming && !!fault));
        } else if (!known && buttons?.length) show({ id, blocks: [], buttons }, past);
        else if (known) log.patch(id, { buttons });
        else if (fault) view.fault = fault;
        return dots();
      }
      case 'replace':
        return log.get(event.id)
          ? log.patch(event.id, { blocks: event.blocks })
          : show({ id: event.id, blocks: event.blocks }, past);
      case 'reaction': {
        const reactions = { ...log.get(event.id)?.reactions, [event.from ?? 'bot']: event.emoji };
        return log.patch(event.id, { reactions });
      }
      case 'receipt': {
        const known = log.get(event.id);
        if (known && (known.from !== 'visitor' || known.receipt === 'read')) return;
        if (event.state === 'failed') {
          if (!known?.receipt) hooks.settle(event.id, 'server');
          return;
        }
        hooks.settle(event.id);
        return log.patch(event.id, { receipt: event.state });
      }
      case 'agent':
        view.agent = { name: event.name, avatar: event.avatar };
        return;
      case 'input':
        view.input = event.input;
        return;
      case 'menu':
        view.menu = event.menu.buttons.length ? event.menu : undefined;
        return;
      case 'end':
        view.ended = true;
        return dots();
      case 'resource': {
        const resume = hold();
        return void hooks.fetch(event).then((events) => {
          if (context.closed) return;
          books.queue = [...events, ...books.queue.slice(1)];
          resume();
          context.changed();
        });
      }
    }
    if (past) return;
    if (event.type === 'typing') {
      dots(event.on ? Math.min(event.ms ?? limits.typingMs, limits.replyMs) : 0);
    } else if (event.type === 'wait') {
      if (event.ms > 0) pause(Math.min(event.ms, limits.waitMs), hold());
    } else if (event.type === 'profile') {
      view.visitor = mergeVisitor(view.visitor, event.visitor);
    } else if (event.type === 'handoff' || event.type === 'navigate') {
      emit(event);
    }
  }

  function play(events: readonly Queued[]): void {
    const queue = books.queue.length ? [...books.queue, ...events] : events;
    let at = 0;
    for (const event of queue) {
      if (paused) break;
      apply(event);
      // A resource stays in the stored queue until it is fetched, so a reload fetches it again.
      if (!paused || event.type !== 'resource') at++;
    }
    if (at < queue.length || books.queue.length) books.queue = queue.slice(at);
  }

  return { play, dots, complete };
}
