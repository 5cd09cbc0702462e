import { jsonOf } from '../../../dialects/common/platform.js';
import { Field } from '../../../dialects/field.js';
import { isRecord, type JsonObject } from '../../../model/json.js';
import type { Conversation, VisitorMessage } from '../../conversation.js';
import { State } from './state.js';

/** What the page says of its visitor. Anyone can claim anything here. */
export type Claims = {
  readonly id?: string;
  readonly name?: string;
  readonly email?: string;
  readonly data?: JsonObject;
  readonly url?: string;
  readonly lang?: string;
};

const stateOf = (conversation: Conversation): State<{ claims: Claims }> =>
  new State(conversation, 'visitor');

export async function lastClaims(conversation: Conversation): Promise<Claims> {
  return (await stateOf(conversation).get('claims')) ?? {};
}

/** The answer to a button says nothing of the visitor, so it gets what the last message said. */
export async function claimsOf(
  message: VisitorMessage,
  conversation: Conversation,
): Promise<Claims> {
  const attributes = new Field(message).get('attributes');
  if (!attributes.present) return lastClaims(conversation);
  const data = jsonOf(attributes.get('payload'));
  const claims = {
    id: attributes.get('requester_id').text(),
    name: attributes.get('userFullname').text(),
    email: attributes.get('userEmail').text(),
    data: isRecord(data) ? data : undefined,
    url: attributes.get('sourcePage').text(),
    lang: attributes.get('lang').text(),
  };
  await stateOf(conversation).set('claims', claims);
  return claims;
}

/** The first word, and the rest. */
export function splitName(name = ''): [first: string, last: string] {
  const [first = '', ...rest] = name.trim().split(/\s+/);
  return [first, rest.join(' ')];
}
