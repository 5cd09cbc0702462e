import type { ConversationState, TabRequest } from '../state/types.js';
import { ConversationRecords } from '../storage/records.js';
import type { Records } from '../storage/types.js';
import type { Handoffs } from '../storage/unload-handoff.js';
import { unlessSlow } from '../storage/writer.js';
import { holdElection, type Outcome } from './election.js';
import type { Follower } from './follower.js';
import { Leader } from './leader.js';
import { loadSharing } from './load-sharing.js';
import type { Challenge, RoleHost, TabOptions } from './types.js';

/**
 * Makes a tab the leader or a follower, as each election decides. Once it is closed it stays so: a
 * tab that wakes or signs out starts afresh, under a new id.
 */
export class Roles {
  readonly id: string;
  leader?: Leader;
  follower?: Follower;
  /** Resolves when the elections asked for so far are over. */
  elections = Promise.resolve();
  electing = false;
  readonly #tab: RoleHost;
  readonly #options: TabOptions;
  /** Leaders that have stepped down, and are still waiting for a reply. */
  #former: Leader[] = [];
  #releaseLock?: () => void;
  /** The tab that leads, while this one lacks the code to follow it. */
  #unfollowed?: string;
  #trustsStorage = false;
  #closed = false;

  constructor(tab: RoleHost, options: TabOptions) {
    this.id = options.id();
    this.#tab = tab;
    this.#options = options;
  }

  get current(): Leader | Follower | undefined {
    return this.leader ?? this.follower;
  }

  /** The tab runs a conversation of its own, in memory. */
  get alone(): boolean {
    return this.leader?.usesStorage === false;
  }

  /** Hands a request of this tab to whoever leads. */
  submit(request: TabRequest): void {
    this.current?.submit(request);
    if (this.#unfollowed) this.takeLead();
  }

  takeLead(): void {
    this.elect({ suspect: this.follower?.leader ?? this.#unfollowed, stillOpen: true });
    this.#unfollowed = undefined;
  }

  elect(challenge: Challenge = {}): void {
    this.elections = this.elections.then(() => this.#run(challenge));
  }

  /** Turns what could not be stored into requests, for whichever tab leads next. */
  passOnUnstored(): void {
    if (this.alone) this.#resign();
    for (const former of this.#former) former.stepDown();
  }

  /** Returns the records that storage has not confirmed. */
  close(): Records | undefined {
    const records = this.leader?.close();
    for (const role of this.#former) role.close();
    this.follower?.close();
    this.leader = this.follower = undefined;
    this.#closed = true;
    this.#releaseLock?.();
    return records;
  }

  #resign(): void {
    const { leader, follower } = this;
    this.leader = this.follower = undefined;
    follower?.close();
    if (!leader) return;
    leader.stepDown();
    this.#former = [...this.#former, leader].filter(({ exchange }) => !exchange.closed);
  }

  async #run(challenge: Challenge): Promise<void> {
    const options = this.#options;
    if (this.#closed || this.alone) return;
    this.#releaseLock ??= options.channel?.hold(this.id);
    this.electing = true;
    const election = holdElection(options, challenge, {
      id: this.id,
      trustsStorage: this.#trustsStorage,
      withdrawn: () => this.#closed,
      leads: () => !!this.leader?.usesStorage,
      lostLease: () => this.alone || this.#resign(),
    });
    const isSlow = !this.#tab.shown && !(await unlessSlow(options, election));
    // A tab that has a conversation by now waits for storage, however slow, or it would split off.
    if (isSlow && !this.#tab.shown) this.#take({ role: 'alone' }, challenge);
    const outcome = await election;
    this.electing = false;
    this.#unfollowed = undefined;
    this.#take(outcome, challenge);
    if (outcome.role === 'follower') await this.#follow(outcome.leader);
  }

  async #follow(leader: string): Promise<void> {
    const tab = this.#tab;
    this.#releaseLock?.();
    this.#releaseLock = undefined;
    const sharing = await loadSharing(this.#options);
    if (this.#closed) return;
    this.follower = sharing && new sharing.Follower(leader, tab, this.#options);
    if (sharing) return;
    // Without the code to follow, this tab takes the lead whenever it needs something.
    this.#unfollowed = leader;
    if (!tab.shown || tab.pending.length) this.takeLead();
  }

  #take(outcome: Outcome, { suspect, handoff, stillOpen }: Challenge): void {
    const tab = this.#tab;
    const options = this.#options;
    if (this.#closed || (outcome.role === 'alone' && this.alone)) return;
    if (outcome.role === 'unchanged') return this.leader?.hear({ from: suspect, will: handoff });
    const inMemory = this.alone ? this.leader?.exchange : undefined;
    this.#resign();
    this.#trustsStorage = outcome.role !== 'alone';
    if (outcome.role === 'follower') return;
    // No other tab is open, so the newest draft is one that a closed tab left.
    if (options.window?.isNew && !tab.shown && !stillOpen) tab.request({ type: 'adopt-draft' });
    if (outcome.role === 'leader') this.#lead(outcome.records, outcome.handoffs, inMemory?.state);
    else this.#leadAlone(outcome.records);
  }

  #lead(stored: Records, handoffs: Handoffs, inMemory?: ConversationState): void {
    const records = new ConversationRecords(stored, this.#tab.epoch, this.#options);
    // Storage that was slow to open has no conversation, so the one begun meanwhile is kept.
    const isEmpty =
      !records.state.started && !Object.values(handoffs).some(({ asks }) => asks.length);
    const state = inMemory && isEmpty ? inMemory : records.state;
    this.leader = new Leader(records, state, this.#tab, this.#options);
    this.leader.start(handoffs);
  }

  /** Storage that has failed may be behind, so the conversation goes on from what this tab shows. */
  #leadAlone(stored: Records = {}): void {
    const options = { ...this.#options, storage: undefined, channel: undefined };
    const records = new ConversationRecords(stored, this.#tab.epoch, options);
    const state = { ...records.state, ...this.#tab.shown };
    this.leader = new Leader(records, state, this.#tab, options);
    this.leader.start({});
  }
}
