import { attempt } from '../../model/attempt.js';
import { randomId } from '../../model/id.js';

/** Names a browser tab across its reloads and links. */
export interface WindowId {
  readonly id: string;
  /** This is the tab's first page with the widget. */
  readonly isNew: boolean;
  /** Tells whether the page is running, as opposed to gone or frozen. */
  setRunning(running: boolean): void;
}

/** The ids that this page has taken. A widget that is made again on it keeps its own. */
const taken = new Map<string, string>();

/**
 * The id is kept in `sessionStorage`. A duplicated tab gets a copy of that, and can tell because
 * the page that it was copied from is still marked as running.
 */
export function claimWindowId(name: string): WindowId {
  const [left, mark] = attempt(() => sessionStorage.getItem(name)?.split(' ')) ?? [];
  const [navigation] = attempt(() => performance.getEntriesByType('navigation')) ?? [];
  // A page that crashed or was discarded had no chance to take its mark off.
  const reloaded =
    (navigation as PerformanceNavigationTiming | undefined)?.type === 'reload' ||
    Reflect.get(document, 'wasDiscarded') === true;
  const own = taken.get(name) ?? (!mark || reloaded ? left : undefined);
  const id = own ?? randomId();
  taken.set(name, id);
  const setRunning = (running: boolean): void =>
    attempt(() => sessionStorage.setItem(name, running ? `${id} running` : id));
  setRunning(true);
  return { id, isNew: !own, setRunning };
}
