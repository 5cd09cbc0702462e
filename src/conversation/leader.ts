import type { Archive } from './archive.js';
import { createKeeper, type Keeper } from './keeper.js';
import type { Peers } from './peers.js';
import type { Role, Tab } from './role.js';
import { readWills, type Will } from './will.js';

export interface Leader extends Role {
  readonly keeper: Keeper;
  /** Takes over the requests that tabs left behind: these, or those in Web Storage. */
  inherit(wills?: Record<string, Will>): void;
}

/** Runs the conversation for every tab. */
export function lead(tab: Tab, archive: Archive, wills: Record<string, Will>): Leader {
  const { deps, screen } = tab;
  /** Until what was waiting is applied, the log may be one that a reset is about to clear. */
  let settled = false;
  let peers: Peers | undefined;
  let hearing = Promise.resolve();

  const keeper = createKeeper(tab, archive, {
    changed() {
      if (!settled) return;
      if (screen.watching) keeper.engine.markRead();
      peers?.tell();
      screen.show(keeper.archive.view, keeper.archive.log.list());
    },
    saved(turns, effects) {
      const signal = { turns, effects, active: peers?.active() ?? tab.id };
      if (peers) tab.post(signal);
      tab.confirm(signal);
    },
  });

  function inherit(wills = readWills(deps)): void {
    for (const [name, { asks }] of Object.entries(wills)) {
      void keeper
        .take(asks)
        .then(keeper.save)
        .then((stored) => stored && deps.notes?.write({ [name]: null }));
    }
  }

  const leader: Leader = {
    keeper,
    inherit,
    close: keeper.close,
    alone: () => !peers?.ids.size,
    ask(ask) {
      peers?.note(tab.id, [ask]);
      void keeper.take([ask]);
    },
    hear(signal) {
      const { from = '', asks, will } = signal;
      if (will) inherit({ [from]: will });
      else if (!asks) return;
      // Without the code this tab stays silent, and the other one takes over.
      hearing = hearing.then(async () => {
        if (asks) peers ??= (await deps.rare().catch(() => undefined))?.servePeers(tab, leader);
        peers?.hear(signal);
      });
    },
  };

  inherit(wills);
  void keeper.take(tab.pending).then(() => {
    settled = true;
    keeper.changed();
    return keeper.save();
  });
  tab.post({ elected: true });
  return leader;
}
