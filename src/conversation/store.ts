import { notLoaded } from '../model/fault.js';
import { openArchive } from './archive.js';
import type { Chat, ChatRequest, ChatStore } from './chat.js';
import { LEASE, type Deps, type Records } from './deps.js';
import { lead } from './leader.js';
import type { Signal, Tab } from './role.js';
import { createScreen } from './screen.js';
import { leaveWill, readWills, type Will } from './will.js';

/** A store, and what its page tells it. */
export interface TabStore extends ChatStore {
  hear(signal: Signal): void;
  network(online: boolean): void;
  /** The page goes away, or with `frozen` only stops running. */
  sleep(frozen?: boolean): void;
  wake(): void;
}

/** Marks what is secret at the source, before the request can reach any storage. */
function guard(request: ChatRequest, { input, messages }: Chat): ChatRequest {
  const secret = input?.expects === 'secret';
  if (secret && request.type === 'draft') return { ...request, text: '' };
  if (request.type !== 'say') return request;
  const { utterance, answers } = request;
  const sensitive = answers && messages.findLast(({ id }) => id === answers)?.sensitive;
  if (sensitive) return { ...request, utterance: { ...utterance, sensitive } };
  return secret && utterance.kind === 'text'
    ? { ...request, utterance: { ...utterance, secret } }
    : request;
}

/** One tab's share in a conversation. A lease in storage decides whether it leads or follows. */
export function createChatStore(deps: Deps): TabStore {
  const screen = createScreen();
  let release: (() => void) | undefined;
  let asleep: Will | undefined;
  let turn = 0;

  function resign(): Records | undefined {
    const records = tab.role?.close() ?? undefined;
    tab.role = undefined;
    return records;
  }

  function letGo(): void {
    release?.();
    release = undefined;
  }

  async function claim(suspect?: string, will?: Will): Promise<void> {
    const { id } = tab;
    const { disk, tabs } = tab.deps;
    const stale = (): boolean => !!asleep || id !== tab.id;
    const wills = (): Record<string, Will> => ({
      ...readWills(deps),
      ...(suspect && will && { [suspect]: will }),
    });
    let records: Records | undefined;
    let winner = id;
    if (stale()) return;
    release ??= tabs?.hold(id);
    try {
      await disk?.update((holder = '') => {
        // At once, or a write from an earlier term could slip in under the new lease.
        if (holder !== id && !stale()) resign();
        const left = wills()[holder];
        if (tabs && holder && holder !== suspect && !left) winner = holder;
        const wins = winner === id && !stale() && tab.deps.disk;
        return wins ? { ...left?.records, [LEASE]: id } : undefined;
      });
      if (stale()) return;
      if (tab.role?.keeper) return will && tab.role.hear({ from: suspect, will });
      if (winner !== id) {
        letGo();
        const rare = await deps.rare().catch(() => undefined);
        // Without the code to follow, this tab takes the lead whenever it needs something.
        if (stale()) return;
        tab.role = rare?.follow(tab, winner) ?? {
          leader: winner,
          ask: () => tab.elect(winner),
          hear: ({ from, will }) => will && tab.elect(from, will),
          close() {},
        };
        if (!rare && (tab.pending.length || !screen.chat.conversationId)) tab.elect(winner);
        return;
      }
      records = await disk?.read();
    } catch {
      // Storage is blocked, full or hanging: this tab goes on alone, from what it shows.
      if (tab.role?.keeper || stale()) return;
      resign();
      tab.deps = { ...deps, disk: undefined, tabs: undefined };
    }
    if (stale()) return;
    const archive = openArchive(records ?? {}, deps);
    const { messages, ...view } = screen.chat;
    if (!records && view.conversationId) {
      Object.assign(archive.view, view, { typing: false });
      archive.log.edit({ all: messages });
    }
    tab.role = lead(tab, archive, records ? wills() : {});
  }

  const tab: Tab = {
    id: deps.id(),
    deps,
    screen,
    pending: [],
    election: Promise.resolve(),
    post: (signal) => tab.deps.tabs?.post({ ...signal, from: tab.id }),
    elect(suspect, will) {
      tab.election = tab.election.then(() => claim(suspect, will));
    },
    confirm({ turns, effects = [], active }) {
      tab.pending = tab.pending.filter((ask) => ask.turn > (turns?.[ask.tab] ?? 0));
      for (const effect of effects) {
        if (!tab.role?.keeper) screen.foretell(effect);
        if (active === tab.id) screen.emit(effect);
        else if (effect.type === 'message') screen.emit({ ...effect, echo: true });
      }
    },
    dispatch(asked) {
      if (tab.closed) return;
      const page = asked.type === 'say' || asked.type === 'start' ? deps.page() : undefined;
      const ask = { tab: tab.id, turn: ++turn, request: guard(asked, screen.chat), page };
      tab.pending.push(ask);
      if (asleep) leaveWill(deps, tab.id, { ...asleep, asks: tab.pending });
      tab.role?.ask(ask);
      screen.note(asked);
    },
  };

  function sleep(frozen?: boolean): void {
    const { id } = tab;
    const { disk } = tab.deps;
    // A conversation in memory could not wake again, and a frozen tab alone is in nobody's way.
    if (asleep || (!disk && !tab.closed) || (frozen && tab.role?.alone?.())) return;
    const records = resign();
    asleep = { asks: tab.pending, records };
    letGo();
    if (!disk) return;
    leaveWill(deps, id, asleep);
    tab.post({ will: asleep });
    // It may not get to run, and then the next leader finds the same records in the will.
    disk.update((holder) => (holder === id ? records : undefined)).catch(() => undefined);
  }

  tab.elect();
  return {
    get chat() {
      return screen.chat;
    },
    ready: screen.ready,
    subscribe: screen.subscribe,
    onEffect: screen.onEffect,
    onArrival: screen.onArrival,
    dispatch: tab.dispatch,
    sleep,
    hear(signal) {
      if (!tab.deps.tabs) return;
      if (signal.elected) tab.elect();
      else if (tab.role) tab.role.hear(signal);
      else if (signal.will) tab.elect(signal.from, signal.will);
    },
    upload: (file, options) =>
      deps.rare().then(
        ({ upload }) => upload(tab, file, options),
        (error) => Promise.reject(notLoaded(error)),
      ),
    network: (online) => tab.role?.keeper?.engine.link.network(online),
    wake() {
      if (!asleep || tab.closed) return;
      tab.elect(tab.id, asleep);
      tab.id = deps.id();
      asleep = undefined;
    },
    close() {
      tab.closed = true;
      sleep();
    },
  };
}
