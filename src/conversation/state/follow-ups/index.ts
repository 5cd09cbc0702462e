// The part of the reducer that goes back to earlier questions and messages. It loads on first use.
import type { Transaction } from '../transaction.js';
import type { FollowUpEvent } from '../types.js';
import { regenerate, retryAfterFault, retryReply } from './ask-again.js';
import { resend } from './resend.js';
import { markLost, prepend } from './server-history.js';
import { startCalls, updateCall } from './tool-calls.js';
import { edit, showVersion } from './versions.js';

export function followUp(tx: Transaction, event: FollowUpEvent): void {
  const { request } = event;
  switch (request.type) {
    case 'regenerate':
      return regenerate(tx, event);
    case 'retry':
      if (resend(tx, request.id, event)) return;
      return request.id ? retryReply(tx, request.id, event) : retryAfterFault(tx, event);
    case 'edit':
      return edit(tx, request, event);
    case 'version':
      return showVersion(tx, request, event);
    case 'start-calls':
      return startCalls(tx, event.id);
    case 'prepend':
      return prepend(tx, request.deliveries);
    case 'lost':
      return markLost(tx, request.messages);
    case 'call':
      return updateCall(tx, request, event);
  }
}
