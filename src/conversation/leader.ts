import type { Visitor } from '../model/message.js';
import { openArchive, type Archive } from './archive.js';
import type { Effect } from './chat.js';
import { createTimer, type Deps, type Records, type Timer } from './deps.js';
import { createEngine, type Engine } from './engine.js';
import type { Ask, Books, Context, Conversation } from './state.js';

/** Tabs whose last turn is remembered. */
const TABS = 50;

export interface LeaderHooks {
  /** Resolves to whether this tab still holds the lease, and rejects when storage fails. */
  write(changes: Records): Promise<boolean>;
  changed(): void;
  /** Everything up to these turns is stored, and so these effects may happen. */
  saved(turns: Books['turns'], effects: Effect[]): void;
  deposed(): void;
  wasReset(ask: Ask): void;
}

/** The one tab that runs the conversation, holds the connection and writes to storage. */
export interface Leader {
  conversation: Conversation;
  engine: Engine;
  take(asks: readonly Ask[]): void;
  changed(): void;
  save(): Promise<boolean>;
  /** Returns the records that storage has not confirmed. */
  close(): Records;
}

function isAnother(known: Visitor, told: Visitor): boolean {
  if (known.id && told.id) return String(known.id) !== String(told.id);
  const [was, is] = [known.email, told.email].map((email) => email?.trim().toLowerCase());
  return !!was && !!is && was !== is;
}

export function createLeader(first: Archive, deps: Deps, hooks: LeaderHooks): Leader {
  const waiting: Ask[] = [];
  const unsaved: Records = {};
  let archive: Archive;
  let stop: () => void;
  let effects: Effect[] = [];
  let saving = Promise.resolve(true);
  let nextSave: Promise<boolean> | undefined;
  let closed = false;
  let scheduled = false;
  let working = false;

  function begin(next: Archive): void {
    const timers: Timer[] = [];
    const context: Context = {
      ...next,
      deps,
      save,
      changed,
      emit: (effect) => void (context.closed || effects.push(effect)),
      timer() {
        const timer = createTimer(deps);
        timers.push(timer);
        return (ms, task) => {
          if (context.closed) return;
          timer(ms, task && (() => (task(), changed())));
        };
      },
    };
    leader.conversation = archive = next;
    leader.engine = createEngine(context);
    stop = () => {
      context.closed = true;
      for (const timer of timers) timer();
      leader.engine.close();
    };
    changed();
  }

  async function write(): Promise<boolean> {
    nextSave = undefined;
    if (closed) return false;
    const changes = archive.changes();
    if (!Object.keys(changes).length && !effects.length) return true;
    const batch = { ...Object.assign(unsaved, changes) };
    const { turns } = archive.books;
    const due = effects;
    effects = [];
    try {
      if (!(await hooks.write(batch))) {
        if (!closed) hooks.deposed();
        return false;
      }
      for (const name in batch) if (unsaved[name] === batch[name]) delete unsaved[name];
    } catch {
      // The chat goes on from memory, and the next write tries these records again.
    }
    if (!closed) hooks.saved(turns, due);
    return !closed;
  }

  function save(): Promise<boolean> {
    return (nextSave ??= saving = saving.then(write));
  }

  function changed(): void {
    if (scheduled) return;
    scheduled = true;
    void Promise.resolve().then(() => {
      scheduled = false;
      if (closed) return;
      hooks.changed();
      void save();
    });
  }

  function reset(ask: Ask, keepVisitor?: boolean): void {
    const { view, books } = archive;
    const blank = openArchive({}, deps);
    stop();
    effects = [];
    Object.assign(unsaved, archive.erase());
    Object.assign(blank.view, { open: view.open }, keepVisitor && { visitor: view.visitor });
    blank.books.turns = books.turns;
    begin(blank);
    hooks.wasReset(ask);
  }

  async function work(): Promise<void> {
    working = true;
    for (const ask of waiting) {
      const { tab, turn, request } = ask;
      if (turn <= (archive.books.turns[tab] ?? 0)) continue;
      const greeting = request.type === 'start' && !archive.view.started && request.greeting;
      const payload = request.type === 'receive' ? request.payload : greeting && { text: greeting };
      // Decoded first, so that what the page asks next stays behind it.
      const decoded = payload ? await deps.decode(payload).catch(() => undefined) : undefined;
      if (closed) return;
      if (request.type === 'reset') reset(ask, request.keepVisitor);
      if (request.type === 'identify' && isAnother(archive.view.visitor, request.visitor))
        reset(ask);
      const others = Object.entries(archive.books.turns).filter(([other]) => other !== tab);
      archive.books.turns = Object.fromEntries([...others.slice(-TABS), [tab, turn]]);
      leader.engine.handle(ask, decoded);
      changed();
    }
    waiting.length = 0;
    working = false;
  }

  const leader = {
    changed,
    save,
    take(asks) {
      waiting.push(...asks);
      if (!working) void work();
    },
    close() {
      closed = true;
      stop();
      return Object.assign(unsaved, archive.changes(true));
    },
  } as Leader;
  begin(first);
  return leader;
}
