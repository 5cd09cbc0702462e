import { openArchive, type Archive } from './archive.js';
import type { ChatStore, Effect } from './chat.js';
import { createTimer, LEASE, type Deps, type Records } from './deps.js';
import { createLeader, type Leader } from './leader.js';
import { createLog, type Edit } from './log.js';
import { createScreen } from './screen.js';
import { blankView, takeChanges, type Ask, type Books, type View } from './state.js';
import { leaveWill, readWills, type Will } from './will.js';

/** How long the leading tab may stay silent when asked, before another takes over. */
export const PATIENCE_MS = 3000;

/** What tabs tell each other. A signal may be lost, since storage alone decides who leads. */
interface Signal {
  readonly from?: string;
  /** To the leader: requests, and with `join` a wish for the whole conversation. */
  readonly asks?: readonly Ask[];
  readonly join?: boolean;
  /** From the leader: changes, or with `whole` everything. */
  readonly view?: Partial<View>;
  readonly edits?: readonly Edit[];
  readonly whole?: boolean;
  /** From the leader: what is stored, and the effects that tab `active` is to carry out. */
  readonly turns?: Books['turns'];
  readonly effects?: readonly Effect[];
  readonly active?: string;
  readonly elected?: boolean;
  readonly will?: Will;
}

/** A store, and what its page tells it. */
export interface TabStore extends ChatStore {
  hear(signal: unknown): void;
  network(online: boolean): void;
  /** The page goes away, or with `frozen` only stops running. */
  sleep(frozen?: boolean): void;
  wake(): void;
}

/** One tab's share in a conversation: it leads, or mirrors the tab that does. */
export function createChatStore(deps: Deps): TabStore {
  let { disk, tabs } = deps;
  const screen = createScreen();
  const watchdog = createTimer(deps);
  const peers = new Set<string>();
  let me = deps.id();
  let turn = 0;
  /** This tab's requests, until the leader has stored them. */
  let pending: Ask[] = [];
  let leader: Leader | undefined;
  let following: string | undefined;
  let joined = false;
  let heard = false;
  let asleep: Will | undefined;
  let closed = false;
  let election = Promise.resolve();
  /** The tab that the visitor used last. */
  let active: string | undefined;
  /** What other tabs were last told, or what the leader last told this one. */
  let view = blankView('');
  let log = createLog([]);
  let release: (() => void) | undefined;
  let markReady: () => void;
  const ready = new Promise<void>((resolve) => (markReady = resolve));

  const post = (signal: Signal): void => tabs?.post({ ...signal, from: me });

  function share(): void {
    if (!leader) return;
    if (screen.watching) leader.engine.markRead();
    const { conversation } = leader;
    const whole = log !== conversation.log || !log.edits;
    log = conversation.log;
    if (whole) view = { ...conversation.view };
    const changes = takeChanges(view, conversation.view);
    if (peers.size) {
      post(
        whole ? { whole, view, edits: [{ all: log.list() }] } : { view: changes, edits: log.edits },
      );
    }
    log.edits = peers.size ? [] : undefined;
    screen.show(view, log.list());
    markReady();
  }

  function confirm({ turns, effects = [], active }: Signal): void {
    pending = pending.filter((ask) => ask.turn > (turns?.[ask.tab] ?? 0));
    for (const effect of effects) {
      if (active === me) screen.emit(effect);
      else if (effect.type === 'message') screen.emit({ ...effect, echo: true });
    }
  }

  function resign(): Records | undefined {
    const records = leader?.close();
    watchdog();
    release?.();
    leader = following = release = undefined;
    joined = false;
    return records;
  }

  function lead(archive: Archive, wills: Record<string, Will>): void {
    const term = me;
    resign();
    peers.clear();
    release = tabs?.hold(me);
    leader = createLeader(archive, deps, {
      changed: share,
      async write(changes) {
        let ours = true;
        await disk?.update((holder) => ((ours = !tabs || holder === term) ? changes : undefined));
        return ours;
      },
      saved(turns, effects) {
        const signal = { turns, effects, active: active && peers.has(active) ? active : me };
        if (peers.size) post(signal);
        confirm(signal);
        for (const [tab, { asks }] of Object.entries(wills)) {
          if (asks.some((ask) => ask.turn > (turns[ask.tab] ?? 0))) continue;
          deps.notes?.write({ [tab]: null });
          delete wills[tab];
        }
      },
      deposed() {
        resign();
        elect();
      },
      wasReset() {
        // Storage is out of reach now, so the next page that reaches it clears it.
        if (!disk)
          leaveWill(deps, me, { asks: [{ tab: me, turn: 1, request: { type: 'reset' } }] });
      },
    });
    inherit = (tab, will) => {
      wills[tab] = will;
      leader?.take(will.asks);
      if (!will.asks.length) deps.notes?.write({ [tab]: null });
    };
    for (const [tab, will] of Object.entries(wills)) inherit(tab, will);
    leader.take(pending);
    post({ elected: true });
  }
  let inherit: (tab: string, will: Will) => void;

  function ask(): void {
    post({ asks: pending, join: !joined });
  }

  /** Asks the leader, again while something is unanswered, and takes over if it says nothing. */
  function insist(): void {
    heard = false;
    ask();
    insisting = true;
    watchdog(PATIENCE_MS, () => {
      insisting = false;
      if (!heard) elect(following);
      else if (pending.length || !joined) insist();
    });
  }
  let insisting = false;

  async function claim(suspect?: string, will?: Will): Promise<void> {
    const term = me;
    const stale = (): boolean => !!asleep || term !== me;
    if (stale()) return;
    let wills: Record<string, Will> = {};
    let winner = term;
    let archive: Archive;
    try {
      if (!disk) throw new Error('No storage');
      await disk.update((holder = '') => {
        wills = { ...readWills(deps), ...(suspect && will && { [suspect]: will }) };
        if (tabs && holder && holder !== term && holder !== suspect && !wills[holder])
          winner = holder;
        if (winner !== term || stale() || !disk) return undefined;
        return { ...wills[holder]?.records, [LEASE]: term };
      });
      if (stale() || (winner === term ? leader : winner === following && joined)) return;
      if (winner !== term) {
        resign();
        following = winner;
        // A moment's grace, for the will of a tab that left in good order to arrive.
        release = tabs?.watch(winner, () => watchdog(200, () => elect(winner)));
        return insist();
      }
      archive = openArchive(await disk.read(), deps);
    } catch {
      if (leader) return;
      // Storage is blocked, full or hanging: this tab goes on alone, from what it shows.
      disk = tabs = undefined;
      wills = {};
      archive = openArchive({}, deps);
      if (view.conversationId) Object.assign(archive.view, view, { typing: false });
      archive.log.edit({ all: log.list() });
    }
    if (!stale()) lead(archive, wills);
  }

  function elect(suspect?: string, will?: Will): void {
    election = election.then(() => claim(suspect, will));
  }

  function hear(signal: Signal): void {
    const { from = '', asks, will } = signal;
    if (asleep || !tabs) return;
    if (signal.elected) elect();
    else if (will) {
      peers.delete(from);
      if (leader) inherit(from, will);
      else elect(from, will);
    } else if (leader && asks) {
      if (signal.join || !peers.has(from)) log.edits = undefined;
      peers.add(from);
      if (asks.some(isVisitorAt)) active = from;
      leader.take(asks);
      leader.changed();
    } else if (from === following && !asks) {
      heard = true;
      if (signal.whole) view = blankView('');
      joined ||= !!signal.whole;
      confirm(signal);
      if (!joined) return;
      const wasUnread = view.unread;
      Object.assign(view, signal.view);
      signal.edits?.forEach(log.edit);
      screen.show(view, log.list());
      markReady();
      if (!pending.length) {
        insisting = false;
        watchdog();
      }
      if (screen.watching && view.unread > wasUnread)
        store.dispatch({ type: 'watch', watching: true });
    }
  }

  const store: TabStore = {
    get chat() {
      return screen.chat;
    },
    ready,
    subscribe: screen.subscribe,
    onEffect: screen.onEffect,
    hear: (signal) => hear(signal as Signal),
    dispatch(request) {
      if (closed) return;
      const secret = screen.chat.input?.expects === 'secret';
      if (secret && request.type === 'say' && request.utterance.kind === 'text') {
        request = { ...request, utterance: { ...request.utterance, secret } };
      }
      const speaks = request.type === 'say' || request.type === 'start';
      const next: Ask = {
        tab: me,
        turn: ++turn,
        request: secret && request.type === 'draft' ? { ...request, text: '' } : request,
        page: speaks ? deps.page() : undefined,
      };
      pending.push(next);
      if (isVisitorAt(next)) active = me;
      if (asleep) leaveWill(deps, me, { ...asleep, asks: pending });
      else if (leader) leader.take([next]);
      else if (following) (insisting ? ask : insist)();
      screen.note(request);
    },
    async upload(file, options) {
      await ready;
      // An upload needs the connection, so this tab takes it over once no reply is on its way.
      while (!leader) {
        options.signal.throwIfAborted();
        if (closed) throw new DOMException('The chat is closed', 'AbortError');
        if (!view.typing && !log.list().at(-1)?.streaming) elect(following);
        await election;
        if (!leader) await new Promise<void>((resolve) => deps.after(250, resolve));
      }
      return leader.engine.upload(file, options);
    },
    network(online) {
      leader?.engine.network(online);
      leader?.changed();
    },
    sleep(frozen) {
      if (asleep || (frozen && leader && !peers.size) || (!disk && !closed)) return;
      const term = me;
      const records = resign();
      asleep = { asks: pending, records };
      if (!disk) return;
      leaveWill(deps, me, asleep);
      post({ will: asleep });
      // It may not get to run, and then the next leader finds the same records in the will.
      disk.update((holder) => (holder === term ? records : undefined)).catch(() => undefined);
    },
    wake() {
      if (!asleep || closed) return;
      const [was, will] = [me, asleep];
      asleep = undefined;
      me = deps.id();
      elect(was, will);
    },
    close() {
      closed = true;
      store.sleep();
      markReady();
    },
  };
  elect();
  return store;
}

function isVisitorAt({ request }: Ask): boolean {
  return request.type === 'watch' ? request.watching : /^(say|start|retry)$/.test(request.type);
}
