import { createHash } from 'node:crypto';
import { causeOf, type Json } from '../model/json.js';
import type { Conversation } from './conversation.js';
import type { Logger } from './log.js';
import { ReplyWriter } from './reply-writer.js';
import type { Store } from './store/store.js';

export const conversationIdPattern = /^[\w-]{16,128}$/;

/** Names a conversation in the logs. Its id would let their reader into it. */
export function labelOf(conversationId: string): string {
  return createHash('sha256').update(conversationId).digest('hex').slice(0, 12);
}

export function storedConversation(
  id: string,
  { store, log }: { store: Store; log: Logger },
  writer = new ReplyWriter((entry) => store.append(id, entry)),
): Conversation {
  return {
    id,
    send(reply) {
      const sent = writer.send(reply);
      // Also keeps a failed push that nobody awaits from ending the process.
      sent.catch((error: unknown) => {
        log.error('send-failed', { conversation: labelOf(id), cause: causeOf(error) });
      });
      return sent;
    },
    async get(key) {
      const value = await store.get(id, key);
      return value === undefined ? undefined : (JSON.parse(value) as Json);
    },
    set: (key, value) => store.set(id, key, JSON.stringify(value)),
  };
}
