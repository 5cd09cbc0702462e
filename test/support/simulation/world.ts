import type { Effect } from '../../../src/conversation/chat.js';
import { EVERY_RECORD, type Records } from '../../../src/conversation/storage/types.js';
import { ConversationStore } from '../../../src/conversation/store.js';
import * as followUps from '../../../src/conversation/state/follow-ups/index.js';
import * as sharing from '../../../src/conversation/tabs/sharing.js';
import type { TabOptions } from '../../../src/conversation/tabs/types.js';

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
  store: ConversationStore;
  /** Names the browser tab, which keeps it across reloads. */
  window: string;
  effects: Effect[];
  state: 'running' | 'frozen' | 'stalled' | 'gone';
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
  /** Blocks its main thread for this long. Timers that came due run first afterwards. */
  stall(ms: number): void;
}

interface Task {
  at: number;
  run?: () => void;
  tab?: SimulatedTab;
  timer?: boolean;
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
    /** Storage is full: it can be read and deleted from, and takes nothing new. */
    diskFull: false,
    /** No transaction starts before this time. */
    diskBusyUntil: 0,
    files: {} as Record<string, readonly File[]>,
    /** The time of the last sign-out, as Web Storage has it. */
    signedOut: 0,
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
        if (task.tab && task.tab.state !== 'running') held.get(task.tab)!.push(task);
        else {
          task.run();
          await settle();
        }
      }
      world.now = end;
    },

    openTab(
      options: (tab: SimulatedTab) => Pick<TabOptions, 'connect' | 'decode'> & Partial<TabOptions>,
      window?: string,
    ) {
      const lanes = new Map<unknown, number>();
      const write = (target: Records, changes: Records) => {
        if (EVERY_RECORD in changes) {
          for (const name in target) if (name !== 'lease') delete target[name];
          world.files = {};
        }
        for (const name in changes) {
          if (changes[name] === null) delete target[name];
          else target[name] = changes[name];
        }
      };
      const transact = <Result>(work: () => Result) =>
        new Promise<Result>((resolve, reject) =>
          tab.inOrder('disk', Math.max(world.diskBusyUntil - world.now, 0) + lag(), () => {
            try {
              if (world.diskFails) throw new Error('UnknownError');
              const result = work();
              // Committed, though the tab may never learn it.
              tab.inOrder('done', lag(), () => resolve(result));
            } catch (error) {
              reject(error);
            }
          }),
        );
      const tab: SimulatedTab = {
        store: undefined!,
        window: window ?? `window${++ids}`,
        effects: [],
        state: 'running',
        later: (ms, run) => schedule({ at: world.now + ms, run, tab }),
        inOrder(lane, ms, run) {
          const at = Math.max(world.now + ms, lanes.get(lane) ?? 0);
          lanes.set(lane, at);
          schedule({ at, run, tab });
        },
        leave() {
          tab.store.tab.sleep();
          tab.crash();
        },
        crash() {
          tab.state = 'gone';
          world.tabs = world.tabs.filter((other) => other !== tab);
          for (const [name, holder] of holders) if (holder === tab) unlock(name);
        },
        freeze(warned) {
          if (warned) tab.store.tab.sleep(true);
          tab.state = 'frozen';
          held.set(tab, []);
        },
        thaw() {
          tab.state = 'running';
          tasks.unshift(...held.get(tab)!);
          tab.store.tab.wake();
        },
        stall(ms) {
          tab.state = 'stalled';
          held.set(tab, []);
          world.later(ms, () => {
            if (tab.state !== 'stalled') return;
            tab.state = 'running';
            tasks.unshift(...held.get(tab)!.sort((a, b) => Number(!!b.timer) - Number(!!a.timer)));
          });
        },
      };
      const post = (signal) => {
        if (tab.state === 'gone') return;
        world.signals.push(signal);
        for (const other of world.tabs) {
          const own = copy(signal);
          if (other !== tab) other.inOrder(tab, lag(), () => other.store.tab.hear(own));
        }
      };
      tab.store = new ConversationStore({
        maxAgeMs: 30 * 86_400_000,
        maxMessages: 1000,
        resource: async () => undefined,
        page: () => undefined,
        importFollowUps: async () => followUps,
        importSharing: async () => sharing,
        window: { id: tab.window, isNew: !window },
        now: () => world.now,
        id: () => `id${++ids}`,
        after: (ms, run) => schedule({ at: world.now + ms, run, tab, timer: true }),
        backOff: (failures) => Math.min(500 * 2 ** failures, 30_000) * (1 - random() / 2),
        storage: {
          files: {
            read: (name) => transact(() => [...(world.files[name] ?? [])]),
            write: (name, files) => transact(() => void (world.files[name] = files)),
          },
          read: () => transact(() => ({ ...world.records })),
          update: (decide) =>
            transact(() => {
              const changes = decide(world.records.lease ?? undefined);
              if (world.diskFull && Object.values(changes ?? {}).some(Boolean))
                throw new Error('QuotaExceededError');
              if (changes) world.writes.push(changes);
              write(world.records, changes ?? {});
            }),
        },
        signOuts: {
          last: () => world.signedOut,
          setOwner() {},
          release() {},
          signOut(after) {
            const epoch = (world.signedOut = Math.max(world.now, world.signedOut + 1, after + 1));
            world.notes = {};
            if (!world.diskFails) Object.assign(world, { records: {}, files: {} });
            post({ signedOut: epoch, elected: true });
            return epoch;
          },
        },
        handoffs: {
          read: () => ({ ...world.notes }),
          write: (changes) => write(world.notes, changes),
        },
        channel: {
          post,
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
