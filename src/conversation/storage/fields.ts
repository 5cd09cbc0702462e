// The fields of a conversation that are stored. Each is one record, so damage costs only that one.
import { isRecord } from '../../model/json.js';
import {
  isSensitive,
  isSensitiveArrival,
  isSensitiveEvent,
  isSensitiveRequest,
} from '../state/secrets.js';
import type { ConversationState } from '../state/types.js';

export interface Field<Value> {
  /** The value in a parsed record, or `undefined` when it is damaged. */
  read(stored: unknown): unknown;
  /** The part of the value that may be stored. */
  storable?(value: Value): unknown;
}

const ofType = (type: 'string' | 'number' | 'boolean'): Field<unknown> => ({
  read: (stored) => (typeof stored === type ? stored : undefined),
});

const object: Field<unknown> = { read: (stored) => (isRecord(stored) ? stored : undefined) };

const objects: Field<unknown> = {
  read: (stored) =>
    isRecord(stored) && Object.values(stored).every(isRecord) ? stored : undefined,
};

const list = <Item>(
  isWhole: (item: Record<string, unknown>) => boolean,
  isSecret: (item: Item) => boolean,
): Field<readonly Item[]> => ({
  read: (stored) =>
    Array.isArray(stored) ? stored.filter((item) => isRecord(item) && isWhole(item)) : undefined,
  storable: (items) => items.filter((item) => !isSecret(item)),
});

const hasBlocks = (message: unknown): boolean => isRecord(message) && Array.isArray(message.blocks);

export const fields: {
  readonly [Name in keyof ConversationState]?: Field<ConversationState[Name]>;
} = {
  conversationId: ofType('string'),
  epoch: ofType('number'),
  started: ofType('boolean'),
  ended: ofType('boolean'),
  askedForNew: ofType('boolean'),
  unread: ofType('number'),
  cursor: ofType('string'),
  abilities: object,
  visitor: object,
  identity: object,
  introduced: object,
  input: object,
  inputAnswered: ofType('boolean'),
  menu: object,
  agent: object,
  presence: object,
  turns: object,
  drafts: objects,
  formDrafts: objects,
  memo: { read: (stored) => stored },
  outbox: list(
    ({ utterance }) => isRecord(utterance),
    ({ utterance }) => isSensitive(utterance),
  ),
  held: list(({ request }) => isRecord(request), isSensitiveRequest),
  queue: list(({ type, message }) => type !== 'message' || hasBlocks(message), isSensitiveEvent),
  undecoded: list(
    (item) => 'payload' in item || Array.isArray(item.deliveries),
    isSensitiveArrival,
  ),
};
