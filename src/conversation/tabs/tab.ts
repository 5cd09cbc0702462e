import type { Closure } from '../../model/adapter.js';
import type { Effect } from '../chat.js';
import type { Exchange } from '../delivery/exchange.js';
import { signsOut } from '../state/sign-outs.js';
import type { ShownState, TabRequest } from '../state/types.js';
import { EVERY_RECORD } from '../storage/types.js';
import { saveHandoff, type Handoff } from '../storage/unload-handoff.js';
import { TabCredentials } from './credentials.js';
import { stillPending } from './pending.js';
import { PROTOCOL_VERSION, type Confirmation, type Signal } from './protocol.js';
import { Roles } from './roles.js';
import type { RoleHost, TabOptions } from './types.js';

/** Where a tab shows the conversation. */
export interface TabOutput {
  readonly watching: boolean;
  readonly shown?: ShownState;
  /** Without a state, nothing is on show. */
  show(state?: ShownState): void;
  emit(effect: Effect): void;
  emitBeforeStored(effect: Effect): void;
}

/** One page's part in a conversation: it holds the page's requests until a leader has stored them. */
export class Tab implements RoleHost {
  roles: Roles;
  epoch: number;
  pending: readonly TabRequest[] = [];
  closed = false;
  readonly window: string;
  readonly credentials: TabCredentials;
  readonly #options: TabOptions;
  readonly #output: TabOutput;
  /** Set while the page is away. */
  #handoff?: Handoff;
  #turn = 0;

  constructor(options: TabOptions, output: TabOutput) {
    this.#options = options;
    this.#output = output;
    this.roles = new Roles(this, options);
    this.epoch = options.signOuts?.last() ?? 0;
    this.window = options.window?.id ?? this.roles.id;
    this.credentials = new TabCredentials(this, options);
    this.roles.elect();
  }

  get watching(): boolean {
    return this.#output.watching;
  }

  get shown(): ShownState | undefined {
    return this.#output.shown;
  }

  request(request: TabRequest['request'], extras?: Pick<TabRequest, 'page' | 'awaitsForm'>): void {
    const { id, alone } = this.roles;
    if (this.closed) return;
    // Until it has seen the conversation, a tab may not know of the last sign-out.
    const epoch = this.shown ? this.epoch : Math.max(this.epoch, this.#options.now());
    const sender = { ...this.credentials.sender(), tools: this.#options.tools?.() };
    const made = { tab: id, turn: ++this.#turn, request, sender, epoch, ...extras };
    this.pending = [...this.pending, made];
    // This request came after the handoff, from a later `pagehide` listener. The handoff is saved and
    // posted again, or the leader would delete it without this request.
    if (this.#handoff) this.#handOff({ ...this.#handoff, asks: this.pending });
    this.roles.submit(made);
    if (request.type === 'reset' && alone) this.#eraseWithoutLease(made);
  }

  post(signal: Signal): void {
    this.#options.channel?.post({ ...signal, from: this.roles.id, version: PROTOCOL_VERSION });
  }

  hear(signal: Signal): void {
    const { roles } = this;
    const { signedOut, from, will } = signal;
    if (this.closed) return;
    if (signedOut !== undefined) return this.#checkForSignOut(signedOut);
    if (!this.#options.channel || roles.alone || this.#handoff) return;
    if (signal.wantCredentials ?? signal.credentials)
      void this.credentials.otherTabs().then((others) => others?.hear(signal));
    else if (signal.elected) roles.elect();
    else if (will && !roles.leader) roles.elect({ suspect: from, handoff: will });
    else roles.current?.hear(signal);
  }

  setNetwork(online: boolean): void {
    this.roles.leader?.exchange.setNetwork(online);
  }

  show(state: ShownState): void {
    const { shown } = this;
    if (state.epoch < this.epoch) return this.post({ signedOut: this.epoch });
    if (state.epoch > this.epoch && shown) return this.#forget(state.epoch);
    this.epoch = state.epoch;
    if (!shown && this.roles.follower) {
      // The page may have named another visitor before it knew whose conversation this is.
      const cause = this.pending.find(({ request }) => signsOut(request, state));
      if (cause) return this.signOutFor(cause);
    }
    if (!shown && state.started) this.credentials.markUsed();
    if (state.identity !== shown?.identity) this.#options.signOuts?.setOwner(state.identity);
    this.#output.show(state);
  }

  emitBeforeStored(effect: Effect): void {
    this.#output.emitBeforeStored(effect);
  }

  confirm(confirmation: Confirmation): void {
    this.pending = stillPending(this.pending, confirmation);
    for (const effect of confirmation.effects ?? []) {
      const window = effect.type === 'call' && effect.window;
      if (window ? window === this.window : confirmation.active === this.roles.id)
        this.#output.emit(effect);
      else if (effect.type === 'message') this.#output.emit({ ...effect, echo: true });
    }
  }

  /** Forgets the conversation here and in storage, and tells the other tabs, before it returns. */
  signOut(here = true): void {
    this.#forget(this.#options.signOuts?.signOut(this.epoch) ?? this.epoch + 1, here);
  }

  signOutFor(cause: TabRequest): void {
    const own = this.pending.findIndex(({ tab, turn }) => tab === cause.tab && turn === cause.turn);
    const here = own >= 0 || !this.shown;
    // What this page asked after naming its visitor is meant for that visitor.
    const later = here ? this.pending.slice(own + 1) : [];
    this.signOut(here);
    if (own >= 0) this.credentials.visitorIdentified();
    if (cause.request.type === 'identify') this.request(cause.request);
    for (const { request, page, awaitsForm } of later) this.request(request, { page, awaitsForm });
  }

  onClosure(exchange: Exchange, closure: Closure, window?: string): void {
    // Without the code nothing happens, and the server says it again at the next connection.
    import('./closure.js')
      .then(({ handleClosure }) => handleClosure(this, exchange, closure, window))
      .catch(() => undefined);
  }

  /** The page goes away, or with `frozen` only stops running. */
  sleep(frozen?: boolean): void {
    // A frozen page may have missed a sign-out, and must not store what it had before.
    this.#checkForSignOut();
    const { roles } = this;
    const { storage } = this.#options;
    const inMemory = !storage || (roles.alone && !roles.electing);
    // A conversation in memory could not wake again, and a frozen tab alone is in nobody's way.
    if (this.#handoff || (inMemory && !this.closed)) return;
    if (frozen && roles.leader && !roles.leader.followers?.ids.size) return;
    roles.passOnUnstored();
    const records = roles.close();
    const handoff = (this.#handoff = { asks: this.pending, records });
    if (inMemory) return;
    this.#handOff(handoff);
    // This may not get to run, and then the next leader finds the same records in the handoff.
    storage.update((holder) => (holder === roles.id ? records : undefined)).catch(() => undefined);
  }

  wake(): void {
    this.#checkForSignOut();
    const challenge = { suspect: this.roles.id, handoff: this.#handoff };
    if (!this.#handoff || this.closed) return;
    this.#handoff = undefined;
    this.roles = new Roles(this, this.#options);
    this.roles.elect(challenge);
  }

  #handOff(handoff: Handoff): void {
    saveHandoff(this.#options, this.roles.id, handoff);
    this.post({ will: handoff });
  }

  #checkForSignOut(epoch = this.#options.signOuts?.last() ?? 0): void {
    if (epoch > this.epoch) this.#forget(epoch);
  }

  #forget(epoch: number, here = false): void {
    this.roles.leader?.exchange.abandon();
    this.roles.close();
    this.#options.signOuts?.release();
    this.epoch = epoch;
    this.credentials.signedOut(here);
    this.pending = [];
    this.roles = new Roles(this, this.#options);
    if (this.#handoff) this.#handoff = { asks: [] };
    else this.roles.elect();
    this.#output.show();
  }

  /** Storage that takes no writes may still delete. If not, the next page that reaches it does. */
  #eraseWithoutLease(reset: TabRequest): void {
    this.#options.storage
      ?.update(() => ({ [EVERY_RECORD]: null }))
      .catch(() => saveHandoff(this.#options, 'reset', { asks: [reset] }));
  }
}
