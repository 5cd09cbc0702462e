import { limits } from '../model/limits.js';
import type { Parts } from './engine.js';
import { fetchResource } from './resource.js';
import { mergeVisitor, type Context, type Queued } from './state.js';
import { playStream } from './streams.js';

/** Returns what plays every kind of event, in order and at the pace that the bot asked for. */
export function createPacer(context: Context, parts: Parts): (events: readonly Queued[]) => void {
  const { view, books, log, emit } = context;
  const { player, link } = parts;
  const pause = context.timer();

  function hold(paused: boolean): void {
    player.paused = paused;
    player.dots();
    if (!paused) play([]);
  }

  function apply(event: Queued): void {
    switch (event.type) {
      case 'message':
      case 'typing':
      case 'receipt':
        return player.apply(event);
      case 'delta':
      case 'block':
      case 'done':
      case 'replace':
        return playStream(context, player, event);
      case 'reaction': {
        const reactions = { ...log.get(event.id)?.reactions, [event.from ?? 'bot']: event.emoji };
        return log.patch(event.id, { reactions });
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
        view.ended = !event.reopened;
        return player.dots();
      case 'resource':
        hold(true);
        return void fetchResource(context, link, event).then((events) => {
          if (context.closed) return;
          books.queue = [...events, ...books.queue.slice(1)];
          hold(false);
          context.changed();
        });
    }
    if (event.past) return;
    if (event.type === 'wait' && event.ms > 0) {
      hold(true);
      pause(Math.min(event.ms, limits.waitMs), () => hold(false));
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
      if (player.paused) break;
      apply(event);
      // A resource stays in the stored queue until it is fetched, so a reload fetches it again.
      if (!player.paused || event.type !== 'resource') at++;
    }
    if (at < queue.length || books.queue.length) books.queue = queue.slice(at);
  }

  // What the last page left in the queue shows at once, and takes nobody elsewhere.
  if (books.queue.length) {
    books.queue = books.queue.filter(
      (event) =>
        !/wait|typing|navigate/.test(event.type) &&
        (event.type !== 'message' || Array.isArray(event.message?.blocks)),
    );
    play([]);
    for (const { id, streaming } of log.list()) {
      if (streaming) log.patch(id, { streaming: false, fault: 'cut' });
    }
  }
  return play;
}
