import type { Message } from '../../model/message.js';
import type { Effect } from '../chat.js';
import { signsOut } from '../state/sign-outs.js';
import type { SharedState, TabRequest } from '../state/types.js';
import { ConversationRecords } from '../storage/records.js';
import { EVERY_RECORD, type Records } from '../storage/types.js';
import { saveHandoff, type Handoff, type Handoffs } from '../storage/unload-handoff.js';
import { unlessSlow } from '../storage/writer.js';
import { TabCredentials } from './credentials.js';
import { holdElection, type Outcome } from './election.js';
import { Follower } from './follower.js';
import { Leader } from './leader.js';
import { stillPending } from './pending.js';
import { PROTOCOL_VERSION, type Confirmation, type Signal } from './protocol.js';
import type { Challenge, RoleHost, TabOptions } from './types.js';

/** Where a tab shows the conversation. */
export interface TabOutput {
  readonly watching: boolean;
  /** What it shows now, if anything. */
  readonly shown?: SharedState & { readonly messages: readonly Message[] };
  show(state: SharedState, messages: readonly Message[]): void;
  clear(): void;
  emit(effect: Effect): void;
  emitBeforeStored(effect: Effect): void;
}

/** One page's part in a conversation. It leads or follows, as the lease in storage decides. */
export class Tab implements RoleHost {
  /** New each time that the page wakes or signs out. */
  id: string;
  readonly window: string;
  readonly credentials: TabCredentials;
  pending: readonly TabRequest[] = [];
  role?: Leader | Follower;
  /** Resolves when the elections asked for so far are over. */
  elections = Promise.resolve();
  electing = false;
  closed = false;
  readonly #options: TabOptions;
  readonly #output: TabOutput;
  /** Leaders of this tab that have stepped down, and may still be waiting for a reply. */
  #former: Leader[] = [];
  /** Set while the page is away. */
  #handoff?: Handoff;
  #releaseLock?: () => void;
  #trustsStorage = false;
  #epoch: number;
  #turn = 0;

  constructor(options: TabOptions, output: TabOutput) {
    this.#options = options;
    this.#output = output;
    this.id = options.id();
    this.window = options.window?.id ?? this.id;
    this.#epoch = options.signOuts?.last() ?? 0;
    this.credentials = new TabCredentials(options, this.window, (signal) => this.post(signal));
    this.credentials.setEpoch(this.#epoch);
    this.elect();
  }

  get watching(): boolean {
    return this.#output.watching;
  }

  get #alone(): boolean {
    return this.role instanceof Leader && !this.role.usesStorage;
  }

  request(request: TabRequest['request'], extras?: Pick<TabRequest, 'page' | 'awaitsForm'>): void {
    if (this.closed) return;
    // Until it has seen the conversation, a tab may not know of the last sign-out.
    const epoch = this.#output.shown ? this.#epoch : Math.max(this.#epoch, this.#options.now());
    const sender = this.credentials.sender();
    const made = { tab: this.id, turn: ++this.#turn, request, sender, epoch, ...extras };
    this.pending = [...this.pending, made];
    if (this.#handoff)
      saveHandoff(this.#options, this.id, { ...this.#handoff, asks: this.pending });
    this.role?.submit(made);
    if (request.type === 'identify') this.#options.signOuts?.setOwner(request.visitor);
    if (request.type === 'reset' && this.#alone) this.#eraseWithoutLease(made);
  }

  post(signal: Signal): void {
    this.#options.channel?.post({ ...signal, from: this.id, version: PROTOCOL_VERSION });
  }

  hear(signal: Signal): void {
    const { signedOut, from, will } = signal;
    if (signedOut !== undefined) return this.#checkForSignOut(signedOut);
    if (!this.#options.channel || this.#alone || this.#handoff) return;
    if (signal.wantCredentials ?? signal.credentials) this.credentials.hear(signal);
    else if (signal.elected) this.elect();
    else if (will && !(this.role instanceof Leader)) this.elect({ suspect: from, handoff: will });
    else this.role?.hear(signal);
  }

  show(state: SharedState, messages: readonly Message[]): void {
    if (state.epoch < this.#epoch) return this.post({ signedOut: this.#epoch });
    if (state.epoch > this.#epoch && this.#output.shown) return this.#forget(state.epoch);
    this.credentials.setEpoch((this.#epoch = state.epoch));
    if (!this.#output.shown && this.role instanceof Follower) {
      // The page may have named another visitor before it knew whose conversation this is.
      const cause = this.pending.find(({ request }) => signsOut(request, state));
      if (cause) return this.signOutFor(cause);
    }
    if (state.started && !this.#output.shown) this.credentials.markUsed();
    this.#output.show(state, messages);
  }

  emitBeforeStored(effect: Effect): void {
    this.#output.emitBeforeStored(effect);
  }

  confirm(confirmation: Confirmation): void {
    this.pending = stillPending(this.pending, confirmation);
    for (const effect of confirmation.effects ?? []) {
      if (confirmation.active === this.id) this.#output.emit(effect);
      else if (effect.type === 'message') this.#output.emit({ ...effect, echo: true });
    }
  }

  elect(challenge: Challenge = {}): void {
    this.elections = this.elections.then(() => this.#runElection(challenge));
  }

  /** Forgets the conversation here and in storage, and tells the other tabs, before it returns. */
  signOut(here = true): void {
    this.#forget(this.#options.signOuts?.signOut(this.#epoch) ?? this.#epoch + 1, here);
  }

  signOutFor(cause: TabRequest): void {
    const own = this.pending.findIndex(({ tab, turn }) => tab === cause.tab && turn === cause.turn);
    // What this page asked after naming its visitor is meant for that visitor.
    const here = own >= 0 || !this.#output.shown;
    const later = here ? this.pending.slice(own + 1) : [];
    this.signOut(here);
    if (own >= 0) this.credentials.visitorIdentified();
    if (cause.request.type === 'identify') this.request(cause.request);
    for (const { request, page, awaitsForm } of later) this.request(request, { page, awaitsForm });
  }

  /** The page goes away, or with `frozen` only stops running. */
  sleep(frozen?: boolean): void {
    // A frozen page may have missed a sign-out, and must not store what it had before.
    this.#checkForSignOut();
    const { id, role } = this;
    const { storage } = this.#options;
    const inMemory = !storage || (this.#alone && !this.electing);
    // A conversation in memory could not wake again, and a frozen tab alone is in nobody's way.
    if (this.#handoff || (inMemory && !this.closed)) return;
    if (frozen && role instanceof Leader && !role.followers.ids.size) return;
    if (this.#alone) this.#resign();
    for (const former of this.#former) former.stepDown();
    const records = this.#closeRoles();
    const handoff = (this.#handoff = { asks: this.pending, records });
    if (inMemory) return;
    saveHandoff(this.#options, id, handoff);
    this.post({ will: handoff });
    // This may not get to run, and then the next leader finds the same records in the handoff.
    storage.update((holder) => (holder === id ? records : undefined)).catch(() => undefined);
  }

  wake(): void {
    this.#checkForSignOut();
    const handoff = this.#handoff;
    if (!handoff || this.closed) return;
    this.elect({ suspect: this.id, handoff });
    this.id = this.#options.id();
    this.#handoff = undefined;
  }

  #checkForSignOut(epoch = this.#options.signOuts?.last() ?? 0): void {
    if (epoch > this.#epoch) this.#forget(epoch);
  }

  #forget(epoch: number, here = false): void {
    if (this.role instanceof Leader) this.role.exchange.abandon();
    this.#closeRoles();
    this.#options.signOuts?.release();
    this.#epoch = epoch;
    this.credentials.signedOut(epoch, here);
    this.pending = [];
    this.#handoff &&= { asks: [] };
    this.id = this.#options.id();
    this.#output.clear();
    // An election that storage never answered must not hold up the new one.
    this.elections = Promise.resolve();
    this.elect();
  }

  /** Storage that takes no writes may still delete. If not, the next page that reaches it does. */
  #eraseWithoutLease(reset: TabRequest): void {
    this.#options.storage
      ?.update(() => ({ [EVERY_RECORD]: null }))
      .catch(() => saveHandoff(this.#options, 'reset', { asks: [reset] }));
  }

  /** Returns the records that storage has not confirmed. */
  #closeRoles(): Records | undefined {
    for (const former of this.#former.splice(0)) former.close();
    const records = this.role?.close() ?? undefined;
    this.role = undefined;
    this.#letGoOfLock();
    return records;
  }

  #letGoOfLock(): void {
    this.#releaseLock?.();
    this.#releaseLock = undefined;
  }

  #resign(): void {
    const { role } = this;
    this.role = undefined;
    if (!(role instanceof Leader)) return role?.close();
    role.stepDown();
    this.#former = [...this.#former, role].filter(({ exchange }) => !exchange.closed);
  }

  async #runElection(challenge: Challenge): Promise<void> {
    const { id } = this;
    const options = this.#options;
    const withdrawn = (): boolean => !!this.#handoff || id !== this.id;
    const leads = (): boolean => this.role instanceof Leader && this.role.usesStorage;
    if (withdrawn() || this.#alone) return;
    this.#releaseLock ??= options.channel?.hold(id);
    this.electing = true;
    const lostLease = (): void => void (this.#alone || this.#resign());
    const election = holdElection(
      options,
      { id, withdrawn, leads, lostLease, trustsStorage: this.#trustsStorage },
      challenge,
    );
    // A tab that has a conversation waits for storage, however slow, or it would split off.
    if (!this.#output.shown && !(await unlessSlow(options, election)) && !withdrawn()) {
      this.#takeRole({ role: 'alone' }, challenge);
    }
    const outcome = await election;
    if (withdrawn()) return;
    this.electing = false;
    this.#takeRole(outcome, challenge);
  }

  #takeRole(outcome: Outcome, { suspect = '', handoff, stillOpen }: Challenge): void {
    const options = this.#options;
    if (outcome.role === 'unchanged')
      return handoff && this.role?.hear({ from: suspect, will: handoff });
    if (outcome.role === 'alone' && this.#alone) return;
    this.#resign();
    this.#trustsStorage = outcome.role !== 'alone';
    if (outcome.role === 'follower') {
      this.#letGoOfLock();
      this.role = new Follower(outcome.leader, this, options);
      return;
    }
    // No other tab is open, so the newest draft is one that a closed tab left.
    if (options.window?.isNew && !this.#output.shown && !stillOpen)
      this.request({ type: 'adopt-draft' });
    if (outcome.role === 'leader') this.#lead(outcome.records, outcome.handoffs, options);
    else this.#lead(outcome.records, {}, { ...options, storage: undefined, channel: undefined });
  }

  #lead(stored: Records | undefined, handoffs: Handoffs, options: TabOptions): void {
    const records = new ConversationRecords(stored ?? {}, this.#epoch, options);
    const { shown } = this.#output;
    // Storage that has failed may be behind, so the conversation goes on from what this tab shows.
    const state =
      !options.storage && shown ? { ...records.state, ...shown, typing: false } : records.state;
    const leader = (this.role = new Leader(records, state, this, options));
    leader.start(handoffs);
  }
}
