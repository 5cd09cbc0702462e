import type { Delivery } from '../model/events.js';
import { notLoaded } from '../model/fault.js';
import type { Parts } from './engine.js';
import type { Extras } from './extras.js';
import type { Context, Queued } from './state.js';

/** Lets each payload through once, in order of arrival, and knows where to resume. */
export interface Inbox {
  /** Runs after all that came before. A task that rejects is tried again, and the rest wait. */
  enqueue(task: () => unknown): void;
  /** Enqueues a task that needs the lazy chunk. */
  withExtras(task: (extras: Extras) => void): void;
  /** Enqueues deliveries, to be decoded, prepared and admitted in their turn. */
  take(decode: () => Delivery[] | Promise<Delivery[]>, remote?: boolean): void;
  /** Resolves to the same deliveries, once the code that they need is here. */
  prepare(deliveries: readonly Delivery[]): Promise<readonly Delivery[]>;
  /** Takes prepared deliveries. With `remote`, they came from the backend and move the cursor. */
  admit(deliveries: readonly Delivery[], remote?: boolean): void;
  /** This payload has taken effect, and with `resumable` a replay may begin after it. */
  finish(id: string, resumable?: boolean): void;
  /** Cuts a back-off short. */
  nudge(): void;
}

export function createInbox(context: Context, parts: Parts): Inbox {
  const { deps, books, seen, learnt, emit } = context;
  const tasks: (() => unknown)[] = [];
  const retry = context.timer();
  let extras: Extras | undefined;
  let running = false;
  let failures = 0;

  async function load(): Promise<Extras> {
    if (extras) return extras;
    const { createExtras } = await deps.rare();
    return (extras ??= createExtras(context, parts));
  }

  async function run(): Promise<void> {
    if (running || !tasks.length) return;
    running = true;
    retry();
    let done = 0;
    try {
      for (const task of tasks) {
        if (context.closed) return;
        await task();
        done++;
        failures = 0;
      }
    } catch (error) {
      if (!failures) emit({ type: 'fault', fault: notLoaded(error) });
      retry(deps.backOff(++failures), () => void run());
    }
    tasks.splice(0, done);
    running = false;
    context.changed();
  }

  function enqueue(task: () => unknown): void {
    tasks.push(task);
    if (!failures) void run();
  }

  function finish(id: string, resumable?: boolean): void {
    if (!seen.has(id)) learnt.push(id);
    seen.add(id);
    if (resumable) books.cursor = id;
  }

  const inbox: Inbox = {
    enqueue,
    finish,
    nudge: () => void run(),
    withExtras: (task) => enqueue(() => load().then((extras) => context.closed || task(extras))),
    take: (decode, remote) =>
      enqueue(async () => inbox.admit(await inbox.prepare(await decode()), remote)),
    async prepare(deliveries) {
      const plain = deliveries.every(({ events }) =>
        events.every(({ type }) => /message|typing|receipt/.test(type)),
      );
      if (!plain || books.queue.length) await load();
      return deliveries;
    },
    admit(deliveries, remote) {
      if (context.closed) return;
      const admitted: Queued[] = [];
      for (const delivery of deliveries) {
        const { id, events, problems, past } = delivery;
        if (id !== undefined && seen.has(id)) continue;
        problems?.forEach((problem) => emit({ type: 'problem', problem }));
        if (id !== undefined && !extras) finish(id, remote);
        for (const event of extras?.sift(delivery, remote) ?? events) {
          admitted.push(past ? { ...event, past } : event);
        }
      }
      if (extras) extras.play(admitted);
      else admitted.forEach(parts.player.apply);
    },
  };
  return inbox;
}
