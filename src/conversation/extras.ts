import type { Delivery } from '../model/events.js';
import type { Parts } from './engine.js';
import { asFault } from './outbox.js';
import { createPacer } from './pacer.js';
import { redo, type Redo } from './redo.js';
import type { Context, Queued } from './state.js';
import { trackStreams, type Streams } from './streams.js';

/** What a conversation does beyond whole messages back and forth. It is made on first need. */
export interface Extras extends Streams {
  play(events: readonly Queued[]): void;
  /** Puts a server's older messages before the log. They are not stored, since it has them. */
  prepend(deliveries: readonly Delivery[]): void;
  /** `id` names the message that may go out for the request. */
  handle(request: Redo | { readonly type: 'stop' }, id: string): void;
}

export function createExtras(context: Context, parts: Parts): Extras {
  const { log } = context;
  const { inbox, link, player } = parts;
  const streams = trackStreams(context, inbox);
  const play = createPacer(context, parts);

  async function ask(request: Redo, id: string): Promise<void> {
    const [leads] = await Promise.all([context.save(), link.connect()]);
    if (!leads || context.closed) return;
    await redo(context, { ...parts, streams }, request, id).catch((error) =>
      link.report(asFault(error), true),
    );
    context.changed();
  }

  return {
    ...streams,
    play,
    prepend(deliveries) {
      const events = deliveries.flatMap(({ events }) => events);
      const older = events.flatMap((event) =>
        event.type === 'message' && !log.get(event.message.id ?? '')
          ? player.complete(event.message)
          : [],
      );
      log.edit({ all: [...older, ...log.list()] });
      play(events.filter(({ type }) => type === 'reaction'));
    },
    handle(request, id) {
      if (request.type !== 'stop') return void ask(request, id);
      streams.end();
      player.dots();
    },
  };
}
