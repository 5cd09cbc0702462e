import type { Archive } from './archive.js';
import { createKeeper } from './keeper.js';
import type { Role, Tab } from './role.js';
import { takeChanges, type Ask, type View } from './state.js';
import { readWills, type Will } from './will.js';

const showsPresence = ({ request }: Ask): boolean =>
  request.type === 'watch' ? request.watching : /^(say|start|retry)$/.test(request.type);

/** Runs the conversation for every tab, and tells the others what changes. */
export function lead(tab: Tab, archive: Archive, wills: Record<string, Will>): Role {
  const { deps, screen } = tab;
  const peers = new Set<string>();
  /** The tab that the visitor used last. */
  let active = tab.id;
  /** Until what was waiting is applied, the log may be one that a reset is about to clear. */
  let settled = false;
  let told: Partial<View> = {};

  const keeper = createKeeper(tab, archive, {
    changed() {
      if (!settled) return;
      if (screen.watching) keeper.engine.markRead();
      const { view, log } = keeper.archive;
      if (peers.size) {
        const whole = !log.edits;
        if (whole) told = {};
        tab.post({
          whole,
          view: takeChanges(told, view),
          edits: log.edits ?? [{ all: log.list() }],
        });
      }
      log.edits = peers.size ? [] : undefined;
      screen.show(view, log.list());
    },
    saved(turns, effects) {
      const signal = { turns, effects, active: peers.has(active) ? active : tab.id };
      if (peers.size) tab.post(signal);
      tab.confirm(signal);
    },
  });

  function inherit(wills: Record<string, Will>): void {
    for (const [name, { asks }] of Object.entries(wills)) {
      void keeper
        .take(asks)
        .then(keeper.save)
        .then((stored) => stored && deps.notes?.write({ [name]: null }));
    }
  }

  function take(from: string, asks: readonly Ask[]): Promise<void> {
    if (asks.some(showsPresence)) active = from;
    return keeper.take(asks);
  }

  inherit(wills);
  void take(tab.id, tab.pending).then(() => {
    settled = true;
    keeper.changed();
    return keeper.save();
  });
  tab.post({ elected: true });
  return {
    keeper,
    peers,
    close: keeper.close,
    ask: (ask) => void take(tab.id, [ask]),
    hear({ from = '', asks, join, will }) {
      if (will) {
        peers.delete(from);
        inherit({ [from]: will });
      }
      if (!asks) return;
      if (join || !peers.has(from)) {
        // What the page before this one left comes first.
        inherit(readWills(deps));
        keeper.archive.log.edits = undefined;
      }
      peers.add(from);
      void take(from, asks).then(keeper.save);
      keeper.changed();
    },
  };
}
