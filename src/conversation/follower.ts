import { createTimer } from './deps.js';
import { createLog } from './log.js';
import type { Role, Tab } from './role.js';
import type { View } from './state.js';
import { addPiece } from './streams.js';

/** How long the leading tab may stay silent when asked, before another takes over. */
export const PATIENCE_MS = 3000;
/** Time for the will of a tab that left in good order to arrive. */
const GRACE_MS = 200;

/** Mirrors the tab that leads, and passes this tab's requests to it. */
export function follow(tab: Tab, leader: string): Role {
  const { deps, screen } = tab;
  const watchdog = createTimer(deps);
  const grace = createTimer(deps);
  const unwatch = deps.tabs?.watch(leader, () => grace(GRACE_MS, () => tab.elect(leader)));
  const log = createLog([]);
  let view: View | undefined;
  let waiting = false;
  let heard = false;

  /** Asks again while something is unanswered, and takes over if the leader says nothing at all. */
  function ask(): void {
    tab.post({ asks: tab.pending, join: !view });
    if (waiting) return;
    waiting = true;
    heard = false;
    watchdog(PATIENCE_MS, () => {
      waiting = false;
      if (heard) ask();
      else tab.elect(leader);
    });
  }

  ask();
  return {
    leader,
    ask,
    hear(signal) {
      if (signal.will) return tab.elect(signal.from, signal.will);
      if (signal.from !== leader || signal.asks) return;
      heard = true;
      tab.confirm(signal);
      const unread = view?.unread ?? 0;
      if (signal.whole) view = signal.view as View;
      if (!view) return;
      Object.assign(view, signal.view);
      for (const edit of signal.edits ?? []) {
        if ('piece' in edit) addPiece(log, edit);
        else log.edit(edit);
      }
      log.added.length = 0;
      screen.show(view, log.list());
      if (!tab.pending.length) {
        waiting = false;
        watchdog();
      }
      if (screen.watching && view.unread > unread) tab.dispatch({ type: 'watch', watching: true });
    },
    close() {
      watchdog();
      grace();
      unwatch?.();
    },
  };
}
