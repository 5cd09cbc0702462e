import type { TabOptions } from '../../../src/conversation/tabs/types.js';
import { Fault } from '../../../src/model/fault.js';
import { textOf } from '../../../src/model/message.js';
import { createWorld, seeded, type SimulatedTab } from './world.js';

const STEPS = 12;

/** Changes a tab's options, to break something on purpose. */
export type VisitorSabotage = (
  options: Partial<TabOptions>,
  firstToken: string,
) => Partial<TabOptions>;

/**
 * Plays one seeded schedule in which users sign in and out in several tabs, and returns each promise
 * that it saw broken. Every page has a token of its own, which names its user: `user2/5`.
 */
export async function playVisitors(seed: number, sabotage?: VisitorSabotage): Promise<string[]> {
  const random = seeded(seed);
  const world = createWorld({ lag: () => random() * 12, locks: random() < 0.5, random });
  const pick = <Item>(items: Item[]) => items[Math.floor(random() * items.length)];
  const signsEachRequest = seed % 2 === 0;
  const pages = new Map<
    SimulatedTab,
    { user: number; token: string; givenAt: number; version: number }
  >();
  /** Each text, with the user signed in at the time and the tokens that its browser tab has had. */
  const written = new Map<string, { user: number; tokens: string[]; mustShow: boolean }>();
  const tokensOf = new Map<string, string[]>();
  const sent: { text: string; conversationId: string; token?: string }[] = [];
  let user = 1;
  let count = 0;
  let down = false;

  function newToken(window: string) {
    const token = `user${user}/${++count}`;
    tokensOf
      .set(window, tokensOf.get(window) ?? [])
      .get(window)!
      .push(token);
    return { user, token, givenAt: world.now, version: count };
  }

  function open(window?: string) {
    const tab = world.openTab((tab) => {
      pages.set(tab, newToken(tab.window));
      const options = {
        credentials: {
          version: () => pages.get(tab)!.version,
          givenAt: () => pages.get(tab)!.givenAt,
          read: async () => ({ token: pages.get(tab)!.token }),
        },
        decode: async () => [],
        async connect(host, credentials) {
          const atConnection = await credentials();
          host.setAbilities({ exact: true });
          return {
            signsEachRequest,
            close() {},
            async send({ utterance, conversationId }) {
              const { token } = signsEachRequest ? await credentials() : atConnection;
              if (down) throw new Fault('unreachable', 'Offline', { resend: true });
              sent.push({ text: utterance.text ?? 'start', conversationId, token });
            },
          };
        },
      };
      return { ...options, ...sabotage?.(options, pages.values().next().value!.token) };
    }, window);
    // As the widget does, it opens each new conversation by itself.
    let opened = '';
    tab.store.subscribe(({ conversationId, started }) => {
      if (started || !conversationId || opened === conversationId) return;
      opened = conversationId;
      tab.store.dispatch({ type: 'start' });
    });
  }

  open();
  for (let step = 0; step < STEPS; step++) {
    const tab = pick(world.tabs.filter(({ state }) => state === 'running'));
    const roll = random() * 100;
    if (!tab || (roll < 18 && world.tabs.length < 3)) open();
    else if (roll < 55) {
      const text = `text${++count}.`;
      const mustShow = pages.get(tab)!.user === user;
      written.set(text, { user, mustShow, tokens: tokensOf.get(tab.window)! });
      tab.store.dispatch({ type: 'say', utterance: { kind: 'text', text } });
    } else if (roll < 68) {
      tab.store.dispatch({ type: 'reset' });
      if (tab.store.chat.messages.length) return ['reset() returned with the chat on show'];
      user++;
      // The next user signs in a moment later, on this page or the next.
      const leaves = random() < 0.3;
      if (leaves) tab.leave();
      await world.run(pick([20, 200]));
      if (leaves) open(tab.window);
      else pages.set(tab, newToken(tab.window));
    } else if (roll < 78) {
      tab.leave();
      open(tab.window);
    } else if (roll < 83) tab.leave();
    else if (roll < 88) down = !down;
    else if (roll < 93) tab.stall(pick([3500, 10_000]));
    else if (roll < 97) tab.freeze(true);
    else world.diskBusyUntil = world.now + 5500;
    await world.run(pick([1, 20, 80, 400, 4000]));
  }

  down = false;
  await world.run(10_000);
  for (const tab of world.tabs) if (tab.state === 'frozen') tab.thaw();
  open();
  await world.run(600_000);

  const broken: string[] = [];
  const usersOf = new Map<string, Set<string>>();
  for (const { text, conversationId, token } of sent) {
    if (!token) continue;
    const source = written.get(text);
    if (source && !source.tokens.includes(token))
      broken.push(`${text} went with another tab's token`);
    if (source && !token.startsWith(`user${source.user}/`))
      broken.push(`${text} went as another user`);
    const users = usersOf.get(conversationId) ?? new Set();
    usersOf.set(conversationId, users.add(token.split('/')[0]));
  }
  if ([...usersOf.values()].some(({ size }) => size > 1))
    broken.push('two users in one conversation');

  const stored = JSON.stringify([world.records, world.notes]);
  if (/user\d+\//.test(JSON.stringify([world.writes, world.notes])))
    broken.push('a token was stored');
  for (const { store } of world.tabs) {
    const shown = store.chat.messages.map(textOf);
    if (store.chat.messages.some(({ status }) => status === 'sending'))
      broken.push('a message is stuck');
    for (const [text, source] of written) {
      const signedOut = source.user < user;
      if (signedOut && (shown.includes(text) || stored.includes(text)))
        broken.push(`${text} outlived a sign-out`);
      if (!signedOut && source.mustShow && !shown.includes(text)) broken.push(`${text} was lost`);
    }
  }
  return broken;
}
