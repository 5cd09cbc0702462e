import { causeOf, type Json } from '../model/json.js';
import type { RelayContext } from './context.js';
import type { Conversation } from './conversation.js';
import { labelOf } from './log.js';
import { ReplyWriter } from './reply-writer.js';

export const conversationIdPattern = /^[\w-]{16,128}$/;

export function storedConversation(
  id: string,
  { store, log, keepsHistory }: RelayContext,
  writer = new ReplyWriter((entry) => store.append(id, entry), keepsHistory),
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
