import type { Backend } from '../../../src/conversation/delivery/types.js';
import * as sharing from '../../../src/conversation/tabs/sharing.js';
import type { Delivery } from '../../../src/model/events.js';
import { textOf } from '../../../src/model/message.js';
import { createBackend } from './backend.js';
import { createWorld, seeded, type SimulatedTab } from './world.js';

/** Wraps the dependencies of each tab, to break something on purpose. */
export type Sabotage = (deps: Pick<Backend, 'connect' | 'decode'>) => Partial<Backend>;

const STEPS = 10;

/** Plays one seeded schedule, and returns each promise that it saw broken. */
export async function playSchedule(seed: number, sabotage?: Sabotage): Promise<string[]> {
  const random = seeded(seed);
  const exact = seed % 4 !== 0;
  const world = createWorld({ lag: () => random() * 12, locks: random() < 0.5, random });
  const backend = createBackend(world, random, exact);
  const pick = <Item>(items: Item[]): Item | undefined =>
    items[Math.floor(random() * items.length)];
  const all: SimulatedTab[] = [];
  /** What the visitor typed in each tab, across its reloads. */
  const typed = new Map<SimulatedTab, string[]>();
  const windows: string[][] = [];
  const excused = new Set<string>();
  let count = 0;
  let slowStorage = false;

  function open(texts: string[] = []) {
    const tab = world.openTab((tab) => {
      const flaky = <Value>(make: () => Value) =>
        random() < 0.04 ? Promise.reject(new Error('Chunk failed')) : Promise.resolve(make());
      const deps: Pick<Backend, 'connect' | 'decode'> = {
        connect: (host) => flaky(() => backend.connect(tab, host)),
        decode: (payload) => flaky(() => [payload as Delivery]),
      };
      // As in a browser, the code for several tabs is late or fails until it has loaded once.
      let chunk: Promise<typeof sharing> | undefined;
      const importSharing = () =>
        (chunk ??= new Promise<void>((resolve) => tab.later(random() * 150, resolve))
          .then(() => flaky(() => sharing))
          .catch((error) => ((chunk = undefined), Promise.reject(error))));
      return { ...deps, importSharing, ...sabotage?.(deps) };
    });
    tab.store.dispatch({ type: 'start' });
    all.push(tab);
    typed.set(tab, texts);
    if (!windows.includes(texts)) windows.push(texts);
    return tab;
  }

  open();
  for (let step = 0; step < STEPS; step++) {
    const tab = pick(world.tabs.filter(({ state }) => state === 'running'));
    const roll = random() * 112;
    if (!tab || (roll < 10 && world.tabs.length < 3)) open();
    else if (roll < 42) {
      const text = `visitor${++count}`;
      typed.get(tab)!.push(text);
      tab.store.dispatch({ type: 'say', utterance: { kind: 'text', text } });
    } else if (roll < 54) backend.speak();
    else if (roll < 66) backend.drop();
    else if (roll < 70) {
      backend.down = !backend.down;
      backend.drop();
    } else if (roll < 81) {
      tab.leave();
      open(typed.get(tab));
    } else if (roll < 86) tab.leave();
    else if (roll < 90) {
      // A crash runs no code, so it may take what had reached no storage yet, and nothing else.
      const stored = JSON.stringify([world.records, world.notes]);
      for (const text of typed.get(tab)!) if (!stored.includes(`"${text}"`)) excused.add(text);
      tab.crash();
    } else if (roll < 96) tab.freeze(random() < 0.5);
    else if (roll < 100) pick(world.tabs.filter(({ state }) => state === 'frozen'))?.thaw();
    else if (roll < 107) tab.stall(pick([3500, 5500, 10_000])!);
    else {
      slowStorage = true;
      world.diskBusyUntil = world.now + pick([2000, 5500, 9000])!;
    }
    await world.run(pick([0, 5, 20, 80, 400, 4000]));
  }

  // The storm is over, and the visitor looks at each tab.
  backend.down = false;
  await world.run(10_000);
  for (const tab of world.tabs) if (tab.state === 'frozen') tab.thaw();
  if (!world.tabs.length) open();
  for (const tab of world.tabs) tab.store.dispatch({ type: 'watch', watching: true });
  await world.run(600_000);

  const broken: string[] = [];
  const same = (what: string, actual: unknown, expected: unknown) => {
    const [is, ought] = [actual, expected].map((value) => JSON.stringify(value));
    if (is !== ought) broken.push(`${what}: ${is}, expected ${ought}`);
  };
  const shown = ({ store }: SimulatedTab) =>
    store.chat.messages.map((message) => [textOf(message), message.status, message.fault]);
  const [first] = world.tabs;
  const { messages } = first.store.chat;
  const from = (author: string) => messages.filter((each) => each.from === author);
  const log = from('visitor').map(textOf);
  const heard = backend.heard.filter((text) => text !== 'start');
  const doubles = (texts: unknown[]) => texts.filter((text, at) => texts.indexOf(text) !== at);

  for (const texts of windows) {
    const kept = texts.filter((text) => !excused.has(text) || log.includes(text));
    same(
      'lost or reordered in the log',
      log.filter((text) => texts.includes(text)),
      kept,
    );
  }
  const status = (wanted: string) =>
    from('visitor')
      .filter((each) => each.status === wanted)
      .map(textOf);
  same('stuck', status('sending'), []);
  same(
    'lost on the way to the server',
    status('sent').filter((text) => !heard.includes(text)),
    [],
  );
  // A page that waited too long for storage began a second conversation, and this server has one.
  if (backend.conversations.size > 1) return broken;
  same('doubled at the server', doubles(backend.heard), []);
  same('doubled in the log', doubles(messages.map(textOf)), []);
  if (exact) {
    // What was sent while storage was silent keeps its order only within each tab, and a crash
    // may take it from the log.
    const comparable = (texts: string[]) =>
      slowStorage ? texts.filter((text) => !excused.has(text)).sort() : texts;
    same(
      'lost or reordered at the server',
      comparable(backend.heard),
      comparable(['start', ...log]),
    );
    same('lost, doubled or reordered from the bot', from('bot').map(textOf), backend.said);
    same(
      'left unfinished',
      messages.filter((each) => each.fault ?? each.streaming),
      [],
    );
  }
  const effects = all.flatMap((tab) => tab.effects);
  const once = effects.flatMap((effect) =>
    effect.type === 'handoff'
      ? `handoff ${effect.to}`
      : effect.type === 'message' && !effect.echo && !effect.message.fault
        ? effect.message.id
        : [],
  );
  // A chat that goes on without waiting for storage may repeat an effect on its next page.
  if (!slowStorage) same('effects doubled', doubles(once), []);
  for (const tab of world.tabs) same('tabs differ', shown(tab), shown(first));
  same('timers left running', world.timers(), 0);

  const before = shown(first);
  for (const tab of world.tabs) tab.leave();
  const reloaded = open();
  await world.run(60_000);
  same('changed by a reload', shown(reloaded), before);
  return broken;
}
