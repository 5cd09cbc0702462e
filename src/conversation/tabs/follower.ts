import { Timer } from '../clock.js';
import type { ConversationState, ShownState, TabRequest } from '../state/types.js';
import { applyEdits } from './edits.js';
import { PROTOCOL_VERSION, type Signal } from './protocol.js';
import type { RoleHost, TabOptions } from './types.js';

/** How long the leading tab may stay silent when asked, before another takes over. */
export const PATIENCE_MS = 3000;
/** Time for the handoff of a tab that left in good order to arrive. */
const GRACE_MS = 200;

/** Shows what the leading tab has, and passes this tab's requests to it. */
export class Follower {
  readonly #tab: RoleHost;
  readonly #watchdog: Timer;
  readonly #grace: Timer;
  readonly #unwatch?: () => void;
  #state?: ShownState;
  /** The turns that this leader has taken without storing them. */
  #taken: ConversationState['turns'] = {};
  #heard = false;
  #closed = false;

  constructor(
    readonly leader: string,
    tab: RoleHost,
    options: TabOptions,
  ) {
    this.#tab = tab;
    this.#watchdog = new Timer(options);
    this.#grace = new Timer(options);
    this.#unwatch = options.channel?.watch(leader, () =>
      this.#grace.start(GRACE_MS, () => tab.roles.elect({ suspect: leader })),
    );
    this.submit();
  }

  /** Asks again while something is unanswered, and takes over if the leader says nothing at all. */
  submit(): void {
    // Requests wait until this tab has seen whose conversation it is.
    this.#tab.post(this.#state ? { asks: this.#unanswered() } : { asks: [], join: true });
    if (this.#watchdog.running) return;
    this.#heard = false;
    this.#watchdog.start(PATIENCE_MS, () => (this.#heard ? this.submit() : this.#takeOver()));
  }

  hear(signal: Signal): void {
    const tab = this.#tab;
    if (signal.from !== this.leader || signal.asks) return;
    if ((signal.version ?? 1) < PROTOCOL_VERSION) return this.#takeOver();
    this.#heard = true;
    this.#taken = signal.unstored ?? this.#taken;

    const last = this.#state;
    const messages = applyEdits(last?.messages ?? [], signal.edits ?? []);
    const state = (signal.whole ?? last) && ({ ...last, ...signal.view, messages } as ShownState);
    if (state) {
      tab.show((this.#state = state));
      if (this.#closed) return;
      if (!last && tab.pending.length) this.submit();
    }
    for (const effect of signal.effects ?? []) tab.emitBeforeStored(effect);
    tab.confirm(signal);
    if (!state) return;
    if (!this.#unanswered().length) this.#watchdog.stop();
    if (tab.watching && state.unread > (last?.unread ?? 0))
      tab.request({ type: 'watch', watching: true });
  }

  close(): void {
    this.#closed = true;
    this.#watchdog.stop();
    this.#grace.stop();
    this.#unwatch?.();
  }

  #unanswered(): TabRequest[] {
    return this.#tab.pending.filter(({ tab, turn }) => turn > (this.#taken[tab] ?? 0));
  }

  #takeOver(): void {
    this.#tab.roles.elect({ suspect: this.leader, stillOpen: true });
  }
}
