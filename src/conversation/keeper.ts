import type { Visitor } from '../model/message.js';
import { openArchive, type Archive } from './archive.js';
import type { Effect } from './chat.js';
import { createTimer, type Records, type Timer } from './deps.js';
import { createEngine, type Engine } from './engine.js';
import type { Tab } from './role.js';
import type { Ask, Books, Context } from './state.js';
import { leaveWill } from './will.js';

/** Tabs whose last turn is remembered. */
const TABS = 50;

export interface KeeperHooks {
  changed(): void;
  /** Everything up to these turns is stored, and so these effects may happen. */
  saved(turns: Books['turns'], effects: Effect[]): void;
}

/** Applies each request once, and keeps the outcome in storage for as long as it has the lease. */
export interface Keeper {
  archive: Archive;
  engine: Engine;
  /** Resolves once they are applied. */
  take(asks: readonly Ask[]): Promise<void>;
  changed(): void;
  /** Resolves once all is stored, to whether this tab still leads. */
  save(): Promise<boolean>;
  /** Returns the records that storage has not confirmed. */
  close(): Records;
}

function isAnother(known: Visitor, told: Visitor): boolean {
  if (known.id && told.id) return String(known.id) !== String(told.id);
  const [was, is] = [known.email, told.email].map((email) => email?.trim().toLowerCase());
  return !!was && !!is && was !== is;
}

export function createKeeper(tab: Tab, first: Archive, hooks: KeeperHooks): Keeper {
  const { deps, id } = tab;
  let unsaved: Records = {};
  let stop: () => void;
  let effects: Effect[] = [];
  let working = Promise.resolve();
  let saving = Promise.resolve(true);
  let nextSave: Promise<boolean> | undefined;
  let mustWrite = false;
  let scheduled = false;
  let closed = false;

  function begin(archive: Archive): void {
    const timers: Timer[] = [];
    const context: Context = {
      ...archive,
      deps,
      save,
      changed,
      emit(effect) {
        if (context.closed) return;
        effects.push(effect);
        tab.screen.foretell(effect);
      },
      timer() {
        const timer = createTimer(deps);
        timers.push(timer);
        return (ms, task) => {
          if (!context.closed) timer(ms, task && (() => (task(), changed())));
        };
      },
    };
    keeper.archive = archive;
    keeper.engine = createEngine(context);
    stop = () => {
      context.closed = true;
      for (const timer of timers) timer();
      keeper.engine.outbox.close();
      keeper.engine.link.close();
    };
    changed();
  }

  async function write(): Promise<boolean> {
    nextSave = undefined;
    if (closed) return false;
    const changes = keeper.archive.changes();
    if (!mustWrite && !effects.length && !Object.keys(changes).length) return true;
    const batch = (unsaved = { ...unsaved, ...changes });
    const { turns } = keeper.archive.books;
    const due = effects;
    effects = [];
    mustWrite = false;
    let leads = true;
    try {
      await deps.disk?.update((holder) => {
        leads = !closed && (!deps.tabs || holder === id);
        return leads ? batch : undefined;
      });
      if (unsaved === batch) unsaved = {};
    } catch {
      // The chat goes on from memory, and the next write tries these records again.
    }
    if (closed) return false;
    if (leads) hooks.saved(turns, due);
    else tab.elect();
    return leads;
  }

  const schedule = (): Promise<boolean> => (nextSave ??= saving = saving.then(write));

  function save(): Promise<boolean> {
    mustWrite = true;
    return schedule();
  }

  function changed(): void {
    if (scheduled) return;
    scheduled = true;
    void Promise.resolve().then(() => {
      scheduled = false;
      if (closed) return;
      hooks.changed();
      void schedule();
    });
  }

  function reset(keepVisitor?: boolean): void {
    const { view, books, erase } = keeper.archive;
    const blank = openArchive({}, deps);
    stop();
    effects = [];
    unsaved = { ...unsaved, ...erase() };
    blank.books.turns = books.turns;
    if (keepVisitor) {
      blank.view.visitor = view.visitor;
      blank.books.identity = books.identity;
    }
    begin(blank);
    // Storage is out of reach now, so the next page that reaches it clears it.
    if (!deps.disk)
      leaveWill(deps, 'reset', { asks: [{ tab: id, turn: 1, request: { type: 'reset' } }] });
  }

  async function apply(asks: readonly Ask[]): Promise<void> {
    for (const ask of asks) {
      const { request } = ask;
      const { view, books } = keeper.archive;
      if (ask.turn <= (books.turns[ask.tab] ?? 0)) continue;
      const greeting = request.type === 'start' && !view.started && request.greeting;
      const payload = request.type === 'receive' ? request.payload : greeting && { text: greeting };
      // Decoded first, so that what the page asks next stays behind it.
      const decoded = payload
        ? await deps
            .decode(payload)
            .then(keeper.engine.inbox.prepare)
            .catch(() => undefined)
        : undefined;
      if (closed) return;
      const others = Object.entries(books.turns).filter(([other]) => other !== ask.tab);
      books.turns = Object.fromEntries([...others.slice(-TABS), [ask.tab, ask.turn]]);
      try {
        if (request.type === 'reset') reset(request.keepVisitor);
        if (request.type === 'identify' && isAnother(books.identity, request.visitor)) reset();
        keeper.engine.handle(ask, decoded);
      } catch (error) {
        // A malformed request, or an adapter that throws, must not stop the requests behind it.
        console.error(error);
      }
      changed();
    }
  }

  const keeper = {
    changed,
    save,
    take(asks) {
      const batch = [...asks];
      return (working = working.then(() => apply(batch)));
    },
    close() {
      closed = true;
      stop();
      return { ...unsaved, ...keeper.archive.changes(true) };
    },
  } as Keeper;
  begin(first);
  return keeper;
}
