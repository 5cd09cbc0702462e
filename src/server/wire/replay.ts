import { limits } from '../../model/limits.js';
import { isFinal, type Entry } from '../store/store.js';

/**
 * What a visitor who has the payload `after` still lacks: all that follows it, and from its first
 * delta any stream that was unfinished by then. An unknown id gives everything.
 */
export function replayAfter(log: readonly Entry[], after: unknown, now: number): Entry[] {
  // If a bot used the id twice, the first counts: the widget drops a repeat, but cannot see a gap.
  const cursor = log.findIndex((entry) => entry.id === after && isFinal(entry));
  const had = log.slice(0, cursor + 1).filter(isFinal);
  const finished = new Set(had.map(({ id }) => id));
  const lastWord = log.findLastIndex(({ part }) => part !== 'done' && part !== 'notice');
  return log.filter(({ part, id, time }, at) => {
    if (at <= cursor) return part === 'delta' && !finished.has(id);
    // A notice, such as typing, is replayed only while it is recent and the bot has said nothing since.
    return part !== 'notice' || (at > lastWord && now - time < limits.typingMs);
  });
}
