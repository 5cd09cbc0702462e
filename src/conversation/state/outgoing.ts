// The visitor's messages, from the moment that they are written until the backend has them.
import type { FaultCode } from '../../model/fault.js';
import type { Message } from '../../model/message.js';
import type { Outgoing, Utterance } from '../../model/outgoing.js';
import { MASK, visitorBlocks } from '../../model/visitor-blocks.js';
import { isSensitive } from './secrets.js';
import type { Transaction } from './transaction.js';
import type { OutboxEntry, Sender, SharedState, Stage, TabRequest } from './types.js';
import { setTyping } from './typing.js';

/** How many sent entries are kept, for a late refusal or a Retry. */
const KEPT = 20;

export type NewEntry = Omit<OutboxEntry, 'stage'>;

export const hasFailed = ({ stage }: OutboxEntry): boolean =>
  stage === 'doubtful' || stage === 'refused';

/** The id of the message that a request makes. A repeated request makes the same one. */
export const messageIdOf = ({ tab, turn }: TabRequest): string => `${tab}-${turn}`;

export function toOutgoing(
  { id, utterance, page, followUp, form, sender }: NewEntry,
  { conversationId, visitor }: Pick<SharedState, 'conversationId' | 'visitor'>,
): Outgoing {
  return { id, utterance, page, followUp, form, tools: sender?.tools, conversationId, visitor };
}

/** How an utterance shows in the log, unless it is hidden. */
export function visitorMessage(id: string, said: Utterance, time: number): Message | undefined {
  const blocks = visitorBlocks(said);
  if (!blocks.length) return undefined;
  const sensitive = isSensitive(said) || undefined;
  return { id, from: 'visitor', time, blocks, status: 'sending', sensitive };
}

export function enqueue(tx: Transaction, entry: NewEntry): void {
  tx.state.outbox = [...tx.state.outbox, { ...entry, stage: 'queued' }];
  tx.commands.push({ type: 'send' });
}

/** Shows a new message of the visitor, and queues it. */
export function say(tx: Transaction, said: NewEntry): void {
  const message = visitorMessage(said.id, said.utterance, tx.now);
  const entry = message ? said : { ...said, utterance: { ...said.utterance, hidden: true } };
  if (message) tx.messages.put(message);
  tx.state.started = true;
  tx.state.fault = undefined;
  enqueue(tx, entry);

  const masked = { kind: 'text', text: MASK, sensitive: true } as const;
  const told = isSensitive(said.utterance) ? { ...entry, utterance: masked } : entry;
  tx.effects.push({ type: 'send', outgoing: toOutgoing(told, tx.state) });
}

/** The outbox is one record, so a file kept inside it would be written again with each message. */
const holdsBytes = ({ utterance }: OutboxEntry): boolean =>
  utterance.kind === 'file' && utterance.file.url.startsWith('data:');

/** Moves an entry to another stage, and marks its message to match. */
export function setStage(tx: Transaction, id: string, stage: Stage, fault?: FaultCode): void {
  const { state } = tx;
  const entry = state.outbox.find((each) => each.id === id);
  const oldest = state.outbox.length - KEPT;
  state.outbox = state.outbox
    .map((each) => (each === entry ? { ...each, stage } : each))
    .filter((each, at) => each.stage !== 'sent' || (at >= oldest && !holdsBytes(each)));

  if (fault) setTyping(tx);
  if (stage === 'queued' || stage === 'flying') return;
  // A hidden message has no place in the log, so its failure shows as the chat's.
  if (entry?.utterance.hidden && (fault ?? hasFailed(entry))) state.fault = fault;
  if (entry?.form && !fault) tx.patch(entry.form, { answered: '' });
  tx.patch(id, { status: fault ? 'failed' : 'sent', fault });
}

/** The backend has the message, or with `fault` refuses it. */
export const settle = (tx: Transaction, id: string, fault?: FaultCode): void =>
  setStage(tx, id, fault ? 'refused' : 'sent', fault);

/** Queues the entries that match again, and tells whether there were any. */
export function requeue(
  tx: Transaction,
  matches: (entry: OutboxEntry) => boolean,
  sender?: Sender,
): boolean {
  const entries = tx.state.outbox.filter(matches);
  if (!entries.length) return false;
  tx.state.outbox = tx.state.outbox.map((entry) =>
    entries.includes(entry) ? { ...entry, stage: 'queued', sender: sender ?? entry.sender } : entry,
  );
  for (const { id, utterance } of entries) {
    tx.patch(id, { status: 'sending', fault: undefined });
    if (utterance.hidden) tx.state.fault = undefined;
  }
  tx.commands.push({ type: 'send' });
  return true;
}

/** An opening message is sent unasked, so it waits for a tab whose credentials may be used. */
export const awaitsCredentials = ({ utterance, stage, sender }: OutboxEntry): boolean =>
  utterance.kind === 'start' && stage === 'queued' && sender?.credentials === 'old';
