import type { Adapter, AdapterHost } from '../../../src/model/adapter.js';
import type { ChatEvent, Delivery } from '../../../src/model/events.js';
import { Fault } from '../../../src/model/fault.js';
import type { SimulatedTab, World } from './world.js';

const message = (id: string): ChatEvent => ({
  type: 'message',
  message: { id, blocks: [{ kind: 'text', text: id }] },
});

/**
 * A server and the network to it. An `exact` one ignores repeated ids and replays; a plain one does
 * neither. Requests overtake each other, arrive twice and outlive the tab that sent them.
 */
export function createBackend(world: World, random: () => number, exact: boolean) {
  const lag = () => random() * (random() < 0.1 ? 2000 : 60);
  const frames: Delivery[] = [];
  const known = new Set<string>();
  const lines = new Set<{ push(frame: Delivery): void; drop(): void }>();

  const backend = {
    /** The visitor's texts in the order taken, with `start` for the opening message. */
    heard: [] as string[],
    /** The bot's texts in the order said, and the number of hand-offs among them. */
    said: [] as string[],
    handoffs: 0,
    conversations: new Set<string>(),
    down: false,
    drop: () => [...lines].forEach((line) => line.drop()),

    /** A whole message, a stream, or paced commands with an effect. */
    speak() {
      const id = `bot${frames.length}`;
      const kind = random();
      const added: Delivery[] = [];
      backend.said.push(id);
      if (kind < 0.5 || !exact) added.push({ id, events: [message(id)] });
      else if (kind < 0.75) {
        for (const text of [id.slice(0, 2), id.slice(2)])
          added.push({ events: [{ type: 'delta', id, text }] });
        added.push({ id, events: [{ type: 'done', id }] });
      } else {
        backend.said.push(`${id}b`);
        backend.handoffs++;
        const wait = { type: 'wait', ms: 400 } as const;
        added.push({
          id,
          events: [message(id), wait, message(`${id}b`), { type: 'handoff', to: id }],
        });
      }
      frames.push(...added);
      for (const line of lines) added.forEach(line.push);
    },

    connect(tab: SimulatedTab, host: AdapterHost): Adapter {
      let line: Parameters<typeof lines.add>[0] | undefined;
      let fail: (() => void) | undefined;
      let closed = false;
      backend.conversations.add(host.conversationId);

      function dial() {
        if (closed) return;
        if (backend.down) return void tab.later(500 + lag(), dial);
        const own = {
          push(frame: Delivery) {
            const arrive = () => line === own && host.receive(frame);
            tab.inOrder(own, lag(), arrive);
            if (frame.id && random() < 0.1) tab.inOrder(own, lag(), arrive);
          },
          drop() {
            lines.delete(own);
            tab.later(lag(), () => {
              if (line !== own) return;
              line = undefined;
              fail?.();
              host.status('offline');
              tab.later(lag(), dial);
            });
          },
        };
        lines.add((line = own));
        host.setAbilities({ exact });
        host.status('online');
        if (!exact) return;
        // Now and then the server has forgotten the id, and replays everything.
        const after = random() < 0.15 ? null : host.cursor();
        host.resuming();
        frames.slice(frames.findIndex((frame) => frame.id === after) + 1).forEach(own.push);
      }

      host.status('connecting');
      tab.later(lag(), dial);
      return {
        send: ({ id, utterance }) =>
          new Promise((resolve, reject) => {
            const own = line;
            if (!own) return reject(new Fault('unreachable', 'No connection', { resend: true }));
            fail = () => reject(new Fault('unreachable', 'Connection lost', { resend: exact }));
            function arrive() {
              if (!exact || !known.has(id)) {
                known.add(id);
                backend.heard.push('text' in utterance ? utterance.text! : utterance.kind);
                if (random() < 0.5) backend.speak();
              }
              if (lines.has(own!)) tab.inOrder(own, lag(), () => line === own && resolve());
            }
            const lucky = random() < 0.5;
            world.later(lag(), () => (lines.has(own) || (exact && lucky)) && arrive());
            if (exact && random() < 0.15) world.later(lag() * 3, arrive);
          }),
        close() {
          closed = true;
          if (line) lines.delete(line);
          line = undefined;
        },
      };
    },
  };
  return backend;
}
