import type { ChatEvent, Delivery } from '../model/events.js';
import { Fault, type FaultCode } from '../model/fault.js';
import { causeOf } from '../model/json.js';
import { limits } from '../model/limits.js';
import type { Player } from './player.js';
import type { Context, Queued } from './state.js';

/** Lets each payload through once, in order of arrival, and knows where to resume. */
export interface Inbox {
  /** Runs after all that came before. A task that rejects is tried again, and the rest wait. */
  enqueue(task: () => void | Promise<void>): void;
  /** With `remote`, the deliveries came from the backend and move the cursor. */
  admit(deliveries: readonly Delivery[], remote?: boolean): void;
  /** Unfinished streams are about to be replayed from their first delta. */
  rewind(): void;
  /** Ends every open stream. Without a fault, the rest of each is ignored. */
  endStreams(fault?: FaultCode): void;
  /** Lets a removed message arrive again under its id. */
  forget(id: string): void;
  /** Cuts a back-off short. */
  nudge(): void;
}

export function createInbox(context: Context, player: Player): Inbox {
  const { deps, books, log, seen, learnt, emit } = context;
  const tasks: (() => void | Promise<void>)[] = [];
  const streams = new Set<string>();
  const retry = context.timer();
  const silence = context.timer();
  let rewound = new Set<string>();
  let running = false;
  let failures = 0;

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
      const cause = `A message waits for code that did not load: ${causeOf(error)}`;
      if (!failures) emit({ type: 'fault', fault: new Fault('unreachable', cause) });
      retry(deps.backOff(++failures), () => void run());
    }
    tasks.splice(0, done);
    running = false;
    context.changed();
  }

  function admit(deliveries: readonly Delivery[], remote?: boolean): void {
    if (context.closed) return;
    const admitted: Queued[] = [];
    let streamed = false;

    function finish(id: string): void {
      if (!seen.has(id)) learnt.push(id);
      seen.add(id);
      streams.delete(id);
      if (remote && !streams.size) books.cursor = id;
    }

    for (const { id, events, problems, past } of deliveries) {
      if (id !== undefined && seen.has(id)) continue;
      problems?.forEach((problem) => emit({ type: 'problem', problem }));
      let whole = true;
      for (const event of events) {
        if (event.type === 'delta' || event.type === 'block' || event.type === 'done') {
          if (event.id === id) whole = false;
          if (seen.has(event.id)) continue;
          streamed = true;
          if (event.type !== 'done') {
            streams.add(event.id);
            if (rewound.delete(event.id))
              admitted.push({ type: 'replace', id: event.id, blocks: [] });
          } else if (event.fault && event.id !== id) streams.delete(event.id);
          else finish(event.id);
        }
        admitted.push(past ? { ...event, past } : event);
      }
      if (id !== undefined && whole) finish(id);
    }
    if (!streams.size) silence();
    else if (streamed) silence(limits.replyMs, () => endStreams('timeout'));
    player.play(admitted);
  }

  function endStreams(fault?: FaultCode): void {
    admit([{ events: [...streams].map((id): ChatEvent => ({ type: 'done', id, fault })) }]);
  }

  return {
    admit,
    endStreams,
    nudge: () => void run(),
    enqueue(task) {
      tasks.push(task);
      if (!failures) void run();
    },
    rewind() {
      const cut = log.list().filter(({ from, fault }) => fault && from === 'bot');
      const waiting = books.queue.flatMap((event) => (event.type === 'delta' ? event.id : []));
      rewound = new Set([...streams, ...waiting, ...cut.map(({ id }) => id)]);
    },
    forget(id) {
      seen.delete(id);
      streams.delete(id);
      rewound.delete(id);
    },
  };
}
