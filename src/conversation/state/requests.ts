// What the visitor and the page ask for.
import type { Delivery } from '../../model/events.js';
import type { ChatRequest } from '../chat.js';
import { adoptDraft, editDraft, MOST_DRAFTS } from './drafts.js';
import { receive } from './incoming.js';
import { withLatest } from './lists.js';
import { markRead } from './messages.js';
import { awaitsCredentials, messageIdOf, requeue, say, setStage } from './outgoing.js';
import { recover } from './recovery.js';
import { resendFailed } from './retry.js';
import type { Transaction } from './transaction.js';
import type { TabRequest } from './types.js';
import { mergeVisitor } from './visitor.js';

/** How many tabs' last turns are remembered. */
const MOST_TABS = 50;

type RequestOf<Type> = Extract<ChatRequest, { type: Type }>;

/** Names its messages after `prefix`, so that they get the same ids in whichever tab leads. */
function receiveAs(tx: Transaction, prefix: string, deliveries: readonly Delivery[]): void {
  const { idPrefix, idCount } = tx.state;
  Object.assign(tx.state, { idPrefix: prefix, idCount: 0 });
  receive(tx, deliveries);
  Object.assign(tx.state, { idPrefix, idCount });
}

function start(
  tx: Transaction,
  request: RequestOf<'start'>,
  from: TabRequest,
  decoded?: readonly Delivery[],
): void {
  const { state } = tx;
  const { greeting, silent, values } = request;
  if (state.started) return;
  state.started = true;
  if (greeting) {
    const blocks = [{ kind: 'text', text: greeting } as const];
    const deliveries = decoded ?? [{ events: [{ type: 'message', message: { blocks } }] }];
    const past = deliveries.map((delivery) => ({ ...delivery, past: true }));
    receiveAs(tx, `greeting-${state.conversationId.slice(0, 8)}`, past);
  }
  const { page, sender } = from;
  if (!silent)
    say(tx, { id: messageIdOf(from), utterance: { kind: 'start', values }, page, sender });
}

function sayRequested(tx: Transaction, request: RequestOf<'say'>, from: TabRequest): void {
  const { state } = tx;
  const { answers } = request;
  const id = messageIdOf(from);
  if (tx.messages.get(id)) return;
  if (from.awaitsForm && !state.started) {
    state.held = [...state.held, from];
    return;
  }
  let { utterance } = request;
  if (answers && utterance.kind === 'choice') tx.patch(answers, { answered: utterance.text });
  const form = utterance.kind === 'form' ? answers : undefined;
  if (form && !utterance.sensitive) tx.patch(form, { answered: '' });
  if (utterance.kind === 'text' || utterance.kind === 'file') {
    utterance = { ...utterance, reply: utterance.reply ?? state.input?.reply };
  }
  // A file does not answer a request for a secret, and nor does the page's hidden message.
  const besideSecret = utterance.kind === 'file' && state.input?.expects === 'secret';
  if (state.input && !besideSecret && (answers || !utterance.hidden)) state.inputAnswered = true;
  say(tx, { id, utterance, page: from.page, sender: from.sender, form });
  if (from.maybeSent && !state.abilities.exact) setStage(tx, id, 'doubtful', 'unreachable');
}

function releaseHeld(tx: Transaction): void {
  const { held } = tx.state;
  if (!held.length) return;
  tx.state.held = [];
  for (const from of held) if (from.request.type === 'say') sayRequested(tx, from.request, from);
}

function handle(tx: Transaction, from: TabRequest, decoded?: readonly Delivery[]): void {
  const { state } = tx;
  const { request, sender } = from;
  const window = sender?.window ?? '';
  switch (request.type) {
    case 'start':
      start(tx, request, from, decoded);
      return releaseHeld(tx);
    case 'say':
      return sayRequested(tx, request, from);
    case 'receive':
      if (decoded) receiveAs(tx, messageIdOf(from), decoded);
      else tx.commands.push({ type: 'decode', payload: request.payload });
      return;
    case 'identify':
      state.identity = mergeVisitor(state.identity, request.visitor);
      state.visitor = mergeVisitor(state.visitor, request.visitor);
      return;
    case 'introduce':
      state.introduced = mergeVisitor(state.introduced, request.visitor);
      state.visitor = mergeVisitor(state.visitor, request.visitor);
      return;
    case 'draft':
      return editDraft(tx, window, { text: request.text });
    case 'tray':
      return editDraft(tx, window, { tray: request.tray });
    case 'adopt-draft':
      return adoptDraft(tx, window);
    case 'form-draft':
      state.formDrafts = withLatest(state.formDrafts, request.key, request.values, MOST_DRAFTS);
      return;
    case 'watch':
      if (request.watching) markRead(tx);
      return;
    case 'vote':
      return tx.patch(request.id, { vote: request.vote });
    case 'stop':
      for (const { id, streaming, calling } of tx.messages.items) {
        if (streaming || calling) tx.patch(id, { stopped: true });
      }
      return void tx.commands.push({ type: 'stop' });
    case 'retry':
    case 'earlier': {
      if (request.type === 'retry' && resendFailed(tx, request.id, sender)) return;
      const event = { type: 'retry', request, id: messageIdOf(from), sender } as const;
      return void tx.commands.push({ type: 'prepare-retry', event });
    }
    case 'recover':
      return recover(tx, request);
    case 'reset':
      // The leader has already swapped the conversation for a new one.
      return;
    default:
      tx.commands.push({ type: 'follow-up', request, id: messageIdOf(from), sender });
  }
}

export function applyRequest(
  tx: Transaction,
  from: TabRequest,
  decoded?: readonly Delivery[],
): void {
  const { state } = tx;
  const { request, sender } = from;
  state.turns = withLatest(state.turns, from.tab, from.turn, MOST_TABS);
  // It was made for the visitor before this one.
  if ((from.epoch ?? Infinity) < state.epoch) return;
  handle(tx, from, decoded);

  if (!state.started) return;
  const urgent = request.type === 'say' || request.type === 'start';
  if (sender?.credentials !== 'old') {
    requeue(tx, awaitsCredentials, sender);
    tx.commands.push({ type: 'connect', sender, urgent });
  } else if (request.type === 'say') {
    // The visitor's message must not wait behind the opening one, so that goes out the same way.
    requeue(tx, awaitsCredentials, { ...sender, credentials: 'current' });
  }
}
