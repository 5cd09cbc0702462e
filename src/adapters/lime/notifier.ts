import { limits } from '../../model/limits.js';
import type { LimeRecord } from './record.js';
import type { Session } from './session.js';

/** Tells the sender of each message that it was received, and later that it was seen. */
export interface Notifier {
  received(id: string, to: string): void;
  /** Like `received`, for a message from the thread, which may have come live before. */
  receivedFromHistory(id: string, to: string): void;
  /** Without a session they wait for the next call that has one. */
  seen(ids: readonly string[], online: boolean): void;
}

export function createNotifier(record: LimeRecord, session: Pick<Session, 'send'>): Notifier {
  const seen = new Set<string>();

  function received(id: string, to: string): void {
    session.send({ id, to, event: 'received' });
    const others = record.value.unseen?.filter(([other]) => other !== id) ?? [];
    record.update({ unseen: [...others, [id, to] as const].slice(-limits.items) });
  }

  return {
    received,
    receivedFromHistory(id, to) {
      if (!record.value.unseen?.some(([other]) => other === id)) received(id, to);
    },
    seen(ids, online) {
      // The later messages of a collection have the envelope's id with a number after it.
      for (const id of ids) seen.add(id).add(id.replace(/#\d+$/, ''));
      if (!online || !seen.size) return;
      const { unseen = [] } = record.value;
      for (const [id, to] of unseen) if (seen.has(id)) session.send({ id, to, event: 'consumed' });
      record.update({ unseen: unseen.filter(([id]) => !seen.has(id)) });
      seen.clear();
    },
  };
}
