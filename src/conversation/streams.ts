import type { Block } from '../model/blocks.js';
import type { ChatEvent, Delivery } from '../model/events.js';
import type { FaultCode } from '../model/fault.js';
import { limits } from '../model/limits.js';
import type { Message } from '../model/message.js';
import type { Inbox } from './inbox.js';
import type { Log } from './log.js';
import type { Player } from './player.js';
import type { Context, Queued } from './state.js';

/** Setting a timer for each of a stream's thousands of pieces would cost more than reading them. */
const REARM_MS = 1000;

/** Knows which messages are still arriving in pieces, so that a replay doubles no piece. */
export interface Streams {
  /** The events of a new delivery that are to be played. It finishes each id that is now whole. */
  sift(delivery: Delivery, remote?: boolean): ChatEvent[];
  /** Unfinished streams are about to be replayed from their first delta. */
  rewind(): void;
  /** Ends every open stream. Without a fault, the rest of each is ignored. */
  end(fault?: FaultCode): void;
  /** Lets a removed message arrive again under its id. */
  forget(id: string): void;
}

export function trackStreams(context: Context, inbox: Inbox): Streams {
  const { deps, books, log, seen } = context;
  const open = new Set<string>();
  const silence = context.timer();
  let armedAt = -Infinity;
  let rewound = new Set<string>();

  function end(fault?: FaultCode): void {
    inbox.admit([{ events: [...open].map((id): ChatEvent => ({ type: 'done', id, fault })) }]);
  }

  return {
    end,
    sift({ id, events }, remote) {
      const passed: ChatEvent[] = [];
      let whole = true;
      let streamed = false;
      const finish = (id: string): void => {
        open.delete(id);
        // The cursor stays before an open stream, so that a replay brings all of it.
        inbox.finish(id, remote && !open.size);
      };
      for (const event of events) {
        if (event.type === 'delta' || event.type === 'block' || event.type === 'done') {
          if (event.id === id) whole = false;
          if (seen.has(event.id)) continue;
          streamed = true;
          if (event.type !== 'done') {
            open.add(event.id);
            if (rewound.delete(event.id))
              passed.push({ type: 'replace', id: event.id, blocks: [] });
          } else if (event.fault && event.id !== id) open.delete(event.id);
          else finish(event.id);
        }
        passed.push(event);
      }
      if (id !== undefined && whole) finish(id);
      if (!open.size) {
        silence();
        armedAt = -Infinity;
      } else if (streamed && deps.now() - armedAt >= REARM_MS) {
        armedAt = deps.now();
        silence(limits.replyMs, () => end('timeout'));
      }
      return passed;
    },
    rewind() {
      const cut = log.list().filter(({ from, fault }) => fault && from === 'bot');
      const waiting = books.queue.flatMap((event) => (event.type === 'delta' ? event.id : []));
      rewound = new Set([...open, ...waiting, ...cut.map(({ id }) => id)]);
    },
    forget(id) {
      seen.delete(id);
      open.delete(id);
      rewound.delete(id);
    },
  };
}

/** One piece of a stream: small enough to tell other tabs at each word. */
export interface Piece {
  readonly id: string;
  readonly piece: string | Block;
}

export function addPiece(log: Log, edit: Piece): void {
  const { id, piece } = edit;
  const message = log.get(id);
  if (!message) return;
  const blocks = [...message.blocks];
  const last = blocks.at(-1);
  if (typeof piece !== 'string') {
    const at = blocks.findIndex((block) => 'id' in block && 'id' in piece && block.id === piece.id);
    blocks[at < 0 ? blocks.length : at] = piece;
  } else if (last?.kind !== 'text') {
    if (piece) blocks.push({ kind: 'text', text: piece });
  } else if (last.text.length < limits.textChars) {
    blocks[blocks.length - 1] = { ...last, text: last.text + piece };
  }
  log.edit({ put: { ...message, blocks } });
  log.edits?.splice(-1, 1, edit);
}

export function playStream(
  { view, log }: Context,
  player: Player,
  event: Extract<Queued, { type: 'delta' | 'block' | 'done' | 'replace' }>,
): void {
  const { past } = event;
  // A small bot may answer under the id of the message that it answers.
  const taken = event.type !== 'replace' && log.get(event.id)?.from === 'visitor';
  const id = taken ? `${event.id}+` : event.id;
  const known = log.get(id);
  const show = (fields: Partial<Message>): void =>
    player.apply({ type: 'message', message: { id, blocks: [], ...fields }, past });

  if (event.type === 'replace') {
    if (known) log.patch(id, { blocks: event.blocks });
    else show({ blocks: event.blocks });
  } else if (event.type === 'done') {
    const { fault, buttons = known?.buttons } = event;
    if (known?.streaming || known?.fault) {
      log.patch(id, { streaming: false, fault, buttons });
      player.announce(log.get(id), past || (!known.streaming && !!fault));
    } else if (!known && buttons?.length) show({ buttons });
    else if (known) log.patch(id, { buttons });
    else if (fault) view.fault = fault;
    player.dots();
  } else {
    if (!known?.streaming) {
      const { name, generated } = event as Partial<Message>;
      const first = { id, name, generated, blocks: [], ...known };
      player.add(player.complete({ ...first, streaming: true, fault: undefined }));
    }
    addPiece(log, { id, piece: event.type === 'delta' ? event.text : event.block });
  }
}
