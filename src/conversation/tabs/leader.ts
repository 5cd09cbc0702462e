import { logIfThrows } from '../log-if-throws.js';
import type { Delivery } from '../../model/events.js';
import { limits } from '../../model/limits.js';
import type { Effect } from '../chat.js';
import { within } from '../clock.js';
import { Exchange } from '../delivery/exchange.js';
import { joinedConversation, nextConversation } from '../state/initial.js';
import { unstoredChanges } from '../state/recovery.js';
import { signsOut } from '../state/sign-outs.js';
import type { ConversationState, TabRequest } from '../state/types.js';
import type { ConversationRecords } from '../storage/records.js';
import type { Records } from '../storage/types.js';
import { readHandoffs, type Handoffs } from '../storage/unload-handoff.js';
import { StorageWriter } from '../storage/writer.js';
import type { Followers } from './followers.js';
import { loadSharing } from './load-sharing.js';
import type { Signal } from './protocol.js';
import type { RoleHost, TabOptions } from './types.js';

/** After this, the page's payload waits for its dialect in the inbox, and holds up no request. */
const DECODE_WAIT_MS = 3000;

/** Runs the conversation for every tab: it applies each request once, stores it, and tells all. */
export class Leader {
  /** Made when the first one asks. */
  followers?: Followers;
  exchange: Exchange;
  readonly #tab: RoleHost;
  readonly #id: string;
  readonly #options: TabOptions;
  readonly #writer: StorageWriter;
  /** Effects wait for storage, so that a reload never repeats one. */
  #effects: Effect[] = [];
  #hearing = Promise.resolve();
  #applying = Promise.resolve();
  #writing = Promise.resolve(true);
  #nextWrite?: Promise<boolean>;
  #mustWrite = false;
  #publishing = false;
  /** Until the requests that were waiting are applied, one of them may still clear the log. */
  #mayShow = false;
  /** The last write failed, and the page was told of its effects all the same. */
  #behind = false;
  #resigned = false;

  constructor(
    records: ConversationRecords,
    state: ConversationState,
    tab: RoleHost,
    options: TabOptions,
  ) {
    this.#tab = tab;
    this.#id = tab.roles.id;
    this.#options = options;
    this.#writer = new StorageWriter(records, options, {
      mayWrite: (holder) => !this.#resigned && (!options.channel || holder === this.#id),
      mustWait: () => tab.roles.electing,
      caughtUp: () => void this.save(),
    });
    this.exchange = this.#open(state);
  }

  get usesStorage(): boolean {
    return !!this.#options.storage;
  }

  /** Applies what other pages left and what this tab has asked, and then shows the outcome. */
  start(handoffs: Handoffs): void {
    this.#inherit(handoffs);
    void this.#take(this.#tab.pending).then(() => {
      this.#mayShow = true;
      this.#changed();
      return this.save();
    });
    this.exchange.resume();
    if (this.#options.channel) this.#tab.post({ elected: true });
  }

  submit(request: TabRequest): void {
    this.followers?.noteUse(this.#id, [request]);
    void this.#take([request]);
  }

  hear({ from = '', asks, join, will }: Signal): void {
    if (will) this.#inherit({ [from]: will });
    this.#hearing = this.#hearing.then(async () => {
      if (will) this.followers?.ids.delete(from);
      if (!asks) return;
      // Without the code this tab stays silent, and the other one takes over.
      const sharing = this.followers ? undefined : await loadSharing(this.#options);
      const followers = (this.followers ??= sharing && new sharing.Followers());
      if (!followers || this.#resigned) return;
      // What the page before that one left comes first.
      if (followers.hear(from, asks, join)) this.#inherit(readHandoffs(this.#options));
      void this.#take(asks).then(() => this.save());
      this.#changed();
    });
  }

  /** Resolves when the state has been written, to whether this tab may act on it. */
  save(): Promise<boolean> {
    this.#mustWrite = true;
    return this.#scheduleWrite();
  }

  /** Stops at once. Returns the records that storage has not confirmed. */
  close(): Records {
    this.#resigned = true;
    this.exchange.close();
    return this.#writer.close(this.exchange.state);
  }

  /**
   * Gives way to another tab, and passes on what it could not store. A plain bot sends nothing twice,
   * so a reply that is on its way here is waited for and passed on too.
   */
  stepDown(): void {
    const { exchange } = this;
    const stored = this.usesStorage ? this.#writer.stored : undefined;
    const passOn = (): void => {
      const recovery = unstoredChanges(stored, exchange.state, this.#behind);
      if (recovery && !exchange.closed) this.#tab.request(recovery);
    };
    this.#resigned = true;
    exchange.stopSending();
    passOn();
    if (exchange.isIdle || (stored && exchange.state.abilities.exact)) return exchange.close();
    void within(this.#options, limits.replyMs, exchange.idle()).then(() => {
      passOn();
      exchange.close();
    });
  }

  #open(state: ConversationState): Exchange {
    return new Exchange(state, this.#options, {
      credentials: this.#tab.credentials,
      save: () => this.save(),
      switchTo: (id) => this.#switchTo(id),
      onClosure: (closure, window) => this.#tab.onClosure(this.exchange, closure, window),
      changed: (effects) => {
        if (this.#resigned) return;
        for (const effect of effects) {
          this.#effects.push(effect);
          this.#tab.emitBeforeStored(effect);
        }
        this.#changed();
      },
    });
  }

  /** Close the exchange first. */
  replaceConversation(state: ConversationState): void {
    this.#effects = [];
    this.#writer.erase();
    this.exchange = this.#open(state);
    this.exchange.resume();
  }

  #switchTo(id: string): boolean {
    const { state } = this.exchange;
    if (id === state.conversationId) return true;
    const hasWritten =
      state.messages.some(({ from }) => from === 'visitor') ||
      state.outbox.some(({ utterance }) => utterance.kind !== 'start');
    if (hasWritten || state.askedForNew || this.#resigned) return false;
    this.exchange.close();
    this.replaceConversation(joinedConversation(state, id));
    return true;
  }

  /** Takes over the requests that closed pages left. A handoff goes once they are stored. */
  #inherit(handoffs: Handoffs): void {
    for (const [tab, { asks }] of Object.entries(handoffs)) {
      void this.#take(asks).then(async () => {
        if ((await this.save()) && !this.#behind) this.#options.handoffs?.write({ [tab]: null });
      });
    }
  }

  /** Resolves once the requests are applied, in order after all earlier ones. */
  #take(requests: readonly TabRequest[]): Promise<void> {
    const batch = [...requests];
    return (this.#applying = this.#applying.then(async () => {
      for (const from of batch) {
        if (from.turn <= (this.exchange.state.turns[from.tab] ?? 0)) continue;
        // Decoded first, so that what the page asks next stays behind it.
        const decoding = this.#decode(from);
        const decoded = decoding && (await decoding);
        if (this.#resigned) return;
        // A malformed request must not stop the requests behind it.
        logIfThrows(() => this.#apply(from, decoded));
      }
    }));
  }

  #decode({ request }: TabRequest): Promise<Delivery[] | undefined> | undefined {
    const greeting = request.type === 'start' && !this.exchange.state.started && request.greeting;
    const decode = (payload: unknown): Promise<Delivery[] | undefined> =>
      this.#options.decode(payload).catch(() => undefined);
    if (greeting) return decode({ text: greeting });
    // A payload must not overtake one that is waiting in the inbox.
    return request.type === 'receive' && !this.exchange.isDecoding
      ? within(this.#options, DECODE_WAIT_MS, decode(request.payload))
      : undefined;
  }

  #apply(from: TabRequest, decoded?: Delivery[]): void {
    const { request } = from;
    const { state } = this.exchange;
    if ((from.epoch ?? Infinity) >= state.epoch) {
      if (signsOut(request, state)) return this.#tab.signOutFor(from);
      if (request.type === 'reset') {
        this.exchange.abandon(true);
        this.replaceConversation(nextConversation(state, this.#options.id()));
      }
    }
    this.exchange.dispatch({ type: 'request', from, decoded });
  }

  /** Shows, shares and stores the state, once for all that has happened together. */
  #changed(): void {
    if (this.#publishing) return;
    this.#publishing = true;
    void Promise.resolve().then(() => {
      if (this.#mayShow && this.#tab.watching && this.exchange.state.unread)
        this.exchange.dispatch({ type: 'read' });
      this.#publishing = false;
      if (this.#resigned) return;
      const { state } = this.exchange;
      void this.#scheduleWrite();
      if (!this.#mayShow) return;
      if (this.followers?.ids.size) this.#tab.post(this.followers.update(state));
      this.#tab.show(state);
    });
  }

  #scheduleWrite(): Promise<boolean> {
    return (this.#nextWrite ??= this.#writing = this.#writing.then(() => this.#write()));
  }

  async #write(): Promise<boolean> {
    this.#nextWrite = undefined;
    if (this.#resigned) return false;
    const { state } = this.exchange;
    const effects = this.#effects;
    const force = this.#mustWrite || effects.length > 0;
    this.#effects = [];
    this.#mustWrite = false;
    const result = await this.#writer.write(state, force);
    if (this.#resigned) return false;
    if (result === 'refused') this.#tab.roles.elect();
    else if (result) {
      this.#behind = result === 'unstored';
      const turns = this.#behind ? { unstored: state.turns } : { turns: state.turns };
      const confirmation = { ...turns, effects, active: this.followers?.active ?? this.#id };
      if (this.followers?.ids.size) this.#tab.post(confirmation);
      this.#tab.confirm(confirmation);
    }
    return result !== 'refused';
  }
}
