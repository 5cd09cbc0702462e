import type { Effect } from '../../../src/conversation/chat.js';
import type { Deps, Records } from '../../../src/conversation/deps.js';
import * as rare from '../../../src/conversation/rare.js';
import { createChatStore, type TabStore } from '../../../src/conversation/store.js';

/** mulberry32: small, and the same on every machine. */
export function seeded(seed: number) {
  return () => {
    seed = (seed + 0x6d2b79f5) | 0;
    let bits = Math.imul(seed ^ (seed >>> 15), 1 | seed);
    bits = (bits + Math.imul(bits ^ (bits >>> 7), 61 | bits)) ^ bits;
    return ((bits ^ (bits >>> 14)) >>> 0) / 2 ** 32;
  };
}

export interface SimulatedTab {
  store: TabStore;
  effects: Effect[];
  state: 'running' | 'frozen' | 'gone';
  /** Runs a task in this tab later. A frozen tab runs it on thawing, and a closed one never. */
  later(ms: number, task: () => void): () => void;
  /** Like `later`, but never before what was sent down the same lane earlier. */
  inOrder(lane: unknown, ms: number, task: () => void): void;
  /** Navigates away or closes in good order. */
  leave(): void;
  crash(): void;
  /** `warned` is a freeze that the browser announces. */
  freeze(warned?: boolean): void;
  thaw(): void;
}

interface Task {
  at: number;
  run?: () => void;
  tab?: SimulatedTab;
}

/** The values in a signal are never changed in place, so two levels make it the tab's own. */
const copy = (signal) => ({
  ...signal,
  view: signal.view && { ...signal.view },
  asks: signal.asks?.slice(),
  will: signal.will && { ...signal.will, asks: signal.will.asks.slice() },
});

/** Lets every promise that can settle do so. */
const settle = () => new Promise((resolve) => setImmediate(resolve));

/** One browser profile: a clock, a database, Web Storage and tabs, with delays from `lag`. */
export function createWorld({ lag = () => 0, locks = true, random = () => 0.5 } = {}) {
  const tasks: Task[] = [];
  const held = new Map<SimulatedTab, Task[]>();
  const holders = new Map<string, SimulatedTab>();
  const watchers = new Set<{ name: string; fire: () => void }>();
  let ids = 0;

  function schedule(task: Task) {
    let at = tasks.length;
    while (at && tasks[at - 1].at > task.at) at--;
    tasks.splice(at, 0, task);
    return () => void (task.run = undefined);
  }

  function unlock(name: string) {
    holders.delete(name);
    for (const watcher of watchers) if (watcher.name === name) watcher.fire();
  }

  const world = {
    now: 1_000_000,
    records: {} as Records,
    notes: {} as Records,
    /** Every write to the database, and every signal between tabs. */
    writes: [] as Records[],
    signals: [] as unknown[],
    diskFails: false,
    tabs: [] as SimulatedTab[],
    later: (ms: number, run: () => void) => schedule({ at: world.now + ms, run }),
    timers: () => tasks.filter((task) => task.run && task.tab?.state !== 'gone').length,

    /** Runs all that is due within `ms`. */
    async run(ms = 0) {
      const end = world.now + ms;
      await settle();
      while (tasks.length && tasks[0].at <= end) {
        const task = tasks.shift()!;
        if (!task.run || task.tab?.state === 'gone') continue;
        world.now = Math.max(world.now, task.at);
        if (task.tab?.state === 'frozen') held.get(task.tab)!.push(task);
        else {
          task.run();
          await settle();
        }
      }
      world.now = end;
    },

    openTab(options: (tab: SimulatedTab) => Pick<Deps, 'connect' | 'decode'> & Partial<Deps>) {
      const lanes = new Map<unknown, number>();
      const write = (target: Records, changes: Records) => {
        for (const name in changes) {
          if (changes[name] === null) delete target[name];
          else target[name] = changes[name];
        }
      };
      const transact = <Result>(work: () => Result) =>
        new Promise<Result>((resolve, reject) =>
          tab.inOrder('disk', lag(), () => {
            if (world.diskFails) return reject(new Error('QuotaExceededError'));
            const result = work();
            // Committed, though the tab may never learn it.
            tab.inOrder('done', lag(), () => resolve(result));
          }),
        );
      const tab: SimulatedTab = {
        store: undefined!,
        effects: [],
        state: 'running',
        later: (ms, run) => schedule({ at: world.now + ms, run, tab }),
        inOrder(lane, ms, run) {
          const at = Math.max(world.now + ms, lanes.get(lane) ?? 0);
          lanes.set(lane, at);
          schedule({ at, run, tab });
        },
        leave() {
          tab.store.sleep();
          tab.crash();
        },
        crash() {
          tab.state = 'gone';
          world.tabs = world.tabs.filter((other) => other !== tab);
          for (const [name, holder] of holders) if (holder === tab) unlock(name);
        },
        freeze(warned) {
          if (warned) tab.store.sleep(true);
          tab.state = 'frozen';
          held.set(tab, []);
        },
        thaw() {
          tab.state = 'running';
          tasks.unshift(...held.get(tab)!);
          tab.store.wake();
        },
      };
      tab.store = createChatStore({
        maxAgeMs: 30 * 86_400_000,
        maxMessages: 1000,
        resource: async () => undefined,
        page: () => undefined,
        rare: async () => rare,
        now: () => world.now,
        id: () => `id${++ids}`,
        after: tab.later,
        backOff: (failures) => Math.min(500 * 2 ** failures, 30_000) * (1 - random() / 2),
        disk: {
          read: () => transact(() => ({ ...world.records })),
          update: (decide) =>
            transact(() => {
              const changes = decide(world.records.lease ?? undefined);
              if (changes) world.writes.push(changes);
              write(world.records, changes ?? {});
            }),
        },
        notes: {
          read: () => ({ ...world.notes }),
          write: (changes) => write(world.notes, changes),
        },
        tabs: {
          post(signal) {
            if (tab.state === 'gone') return;
            world.signals.push(signal);
            for (const other of world.tabs) {
              const own = copy(signal);
              if (other !== tab) other.inOrder(tab, lag(), () => other.store.hear(own));
            }
          },
          hold(name) {
            holders.set(name, tab);
            return () => unlock(name);
          },
          watch(name, gone) {
            const watcher = {
              name,
              fire: () => tab.later(lag(), () => watchers.delete(watcher) && gone()),
            };
            if (locks) watchers.add(watcher);
            if (locks && !holders.has(name)) watcher.fire();
            return () => void watchers.delete(watcher);
          },
        },
        ...options(tab),
      });
      tab.store.onEffect((effect) => tab.effects.push(effect));
      world.tabs.push(tab);
      return tab;
    },
  };
  return world;
}

export type World = ReturnType<typeof createWorld>;
