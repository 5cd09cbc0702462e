import type { ChatEvent } from '../../model/events.js';
import type { Utterance } from '../../model/outgoing.js';
import type { Chat, ChatRequest } from '../chat.js';
import type { TabRequest, Undecoded } from './types.js';

/** Whether it must stay out of storage and out of the page's events. */
export const isSensitive = (utterance: Utterance): boolean =>
  !!utterance.sensitive || (utterance.kind === 'text' && !!utterance.secret);

export const isSensitiveEvent = (event: ChatEvent): boolean =>
  !!(event.type === 'message'
    ? event.message.sensitive
    : event.type === 'resource' && event.sensitive);

/** Only its dialect can tell for sure, so a payload that has the word anywhere counts. */
function maybeSensitive(payload: unknown): boolean {
  try {
    return /sensitive/i.test(JSON.stringify(payload));
  } catch {
    return true;
  }
}

export const isSensitiveArrival = (item: Undecoded): boolean =>
  'payload' in item
    ? maybeSensitive(item.payload)
    : item.deliveries.some(({ events }) => events.some(isSensitiveEvent));

/** A payload from the page is not decoded yet, so nobody knows whether it is sensitive. */
export const isSensitiveRequest = ({ request }: TabRequest): boolean =>
  request.type === 'receive' || (request.type === 'say' && isSensitive(request.utterance));

/**
 * Marks what is secret in the tab where it is typed, before the request can reach any storage.
 * A secret is never a caption, so a file with one becomes two requests.
 */
export function markSecrets(request: ChatRequest, { input, messages }: Chat): ChatRequest[] {
  const secret = input?.expects === 'secret';
  if (request.type === 'draft') return [secret ? { ...request, text: '' } : request];
  if (request.type === 'form-draft') {
    const sensitive = messages.some(({ id, sensitive }) => sensitive && request.key.startsWith(id));
    return sensitive ? [] : [request];
  }
  if (request.type !== 'say') return [request];

  const { utterance, answers } = request;
  if (secret && utterance.kind === 'file' && utterance.text) {
    return [
      { ...request, utterance: { ...utterance, text: undefined } },
      { type: 'say', utterance: { kind: 'text', text: utterance.text, secret } },
    ];
  }
  const sensitive = answers && messages.findLast(({ id }) => id === answers)?.sensitive;
  if (sensitive) return [{ ...request, utterance: { ...utterance, sensitive } }];
  if (secret && utterance.kind === 'text') {
    return [{ ...request, utterance: { ...utterance, secret } }];
  }
  return [request];
}
