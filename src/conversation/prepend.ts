import type { Delivery } from '../model/events.js';
import type { Player } from './player.js';
import type { Context } from './state.js';

/** Puts a server's older messages before the log. They are not stored, since it has them. */
export function prepend({ log }: Context, player: Player, deliveries: readonly Delivery[]): void {
  const events = deliveries.flatMap(({ events }) => events);
  const older = events.flatMap((event) =>
    event.type === 'message' && !log.get(event.message.id ?? '')
      ? player.complete(event.message)
      : [],
  );
  log.edit({ all: [...older, ...log.list()] });
  player.play(events.filter(({ type }) => type === 'reaction'));
}
