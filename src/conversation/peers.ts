import type { Leader } from './leader.js';
import type { Signal, Tab } from './role.js';
import { takeChanges, type Ask, type View } from './state.js';

/** The other tabs, as the one that leads sees them. */
export interface Peers {
  readonly ids: ReadonlySet<string>;
  /** The tab that the visitor used last. */
  active(): string;
  note(from: string, asks: readonly Ask[]): void;
  hear(signal: Signal): void;
  /** Passes on what has changed since the last call. */
  tell(): void;
}

const showsPresence = ({ request }: Ask): boolean =>
  request.type === 'watch' ? request.watching : /^(say|start|retry)$/.test(request.type);

export function servePeers(tab: Tab, { keeper, inherit }: Leader): Peers {
  const ids = new Set<string>();
  let active = tab.id;
  let told: Partial<View> = {};

  function note(from: string, asks: readonly Ask[]): void {
    if (asks.some(showsPresence)) active = from;
  }

  return {
    ids,
    note,
    active: () => (ids.has(active) ? active : tab.id),
    hear({ from = '', asks, join }) {
      if (!asks) return void ids.delete(from);
      if (join || !ids.has(from)) {
        // What the page before this one left comes first.
        inherit();
        keeper.archive.log.edits = undefined;
      }
      ids.add(from);
      note(from, asks);
      void keeper.take(asks).then(keeper.save);
      keeper.changed();
    },
    tell() {
      const { view, log } = keeper.archive;
      const whole = !log.edits;
      const edits = log.edits ?? [{ all: log.list() }];
      if (whole) told = {};
      if (ids.size) tab.post({ whole, view: takeChanges(told, view), edits });
      log.edits = ids.size ? [] : undefined;
    },
  };
}
