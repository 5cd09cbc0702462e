import { vi } from 'vitest';
import type { ChatRequest } from '../../../src/conversation/chat.js';
import type { TabOptions } from '../../../src/conversation/tabs/types.js';
import { decodeAll } from '../../../src/dialects/all.js';
import type { Adapter, AdapterHost, Credentials } from '../../../src/model/adapter.js';
import type { ChatEvent } from '../../../src/model/events.js';
import { textOf } from '../../../src/model/message.js';
import type { Outgoing } from '../../../src/model/outgoing.js';
import { createWorld } from '../../support/simulation/world.js';

export const says = (text: string, fields = {}): ChatEvent => ({
  type: 'message',
  message: { blocks: [{ kind: 'text', text }], ...fields },
});

/** A simulated browser with a scripted adapter. Each step returns once its outcome is stored. */
export function createStage(overrides: Partial<TabOptions> = {}, worldOptions = {}) {
  const world = createWorld(worldOptions);
  const stage = {
    world,
    host: undefined as unknown as AdapterHost,
    /** Methods that every adapter made from now on has. */
    adapter: {} as Partial<Adapter>,
    /** What `send` does next; once these run out it succeeds. */
    outcomes: [] as (Error | 'hang')[],
    sent: [] as Outgoing[],
    /** What each of them went with. */
    credentials: [] as Credentials[],
    connections: 0,
    heard: () =>
      stage.sent.map(({ utterance }) => ('text' in utterance ? utterance.text : utterance.kind)),
    stored: () => JSON.stringify([world.records, world.notes]),

    async receive(payload: unknown) {
      stage.host.receive(payload);
      await world.run();
    },
    async deliver(...events: ChatEvent[]) {
      stage.host.deliver({ events });
      await world.run();
      // The code for resources loads by the real clock, once for each of them.
      if (!events.some(({ type }) => type === 'resource')) return;
      for (let round = 0; round < 12; round++)
        await vi.dynamicImportSettled().then(() => world.run());
    },

    /** Opens a page, and asks these things at once. */
    open: (...requests: ChatRequest[]) => stage.openWith({}, ...requests),

    /** The same, with options for this page alone. `tab` names the browser tab that it loads in. */
    async openWith(
      { tab: window, ...own }: Partial<TabOptions> & { tab?: string },
      ...requests: ChatRequest[]
    ) {
      const tab = world.openTab(
        () => ({
          decode: async (payload) => decodeAll(payload),
          async connect(host, credentials) {
            stage.host = host;
            stage.connections++;
            const atConnection = credentials();
            return {
              async send(outgoing) {
                stage.sent.push(outgoing);
                stage.credentials.push(
                  await (stage.adapter.signsEachRequest ? credentials() : atConnection),
                );
                const outcome = stage.outcomes.shift();
                if (outcome === 'hang') await new Promise(() => {});
                if (outcome) throw outcome;
              },
              close: () => void stage.connections--,
              ...stage.adapter,
            };
          },
          ...overrides,
          ...own,
        }),
        window,
      );
      const page = Object.assign(tab, {
        chat: () => tab.store.chat,
        texts: () => tab.store.chat.messages.map(textOf),
        last: () => tab.store.chat.messages.at(-1)!,
        fired: (type: string) => tab.effects.filter((effect) => effect.type === type),
        async ask(...asked: ChatRequest[]) {
          for (const request of asked) tab.store.dispatch(request);
          await world.run();
        },
        say: (text: string) => page.ask(typed(text)),
        reload(...asked: ChatRequest[]) {
          tab.leave();
          return stage.openWith({ ...own, tab: tab.window }, ...asked);
        },
      });
      await page.ask(...requests);
      return page;
    },
  };
  return stage;
}

export const typed = (text: string): ChatRequest => ({
  type: 'say',
  utterance: { kind: 'text', text },
});

/** A conversation under way, with nothing sent yet. */
export async function begin(...options: Parameters<typeof createStage>) {
  const stage = createStage(...options);
  return { stage, world: stage.world, page: await stage.open({ type: 'start', silent: true }) };
}

export type Stage = ReturnType<typeof createStage>;
