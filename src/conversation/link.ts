import type { Adapter, AdapterHost, Connection } from '../model/adapter.js';
import { Fault } from '../model/fault.js';
import { causeOf } from '../model/json.js';
import type { Parts } from './engine.js';
import type { Context } from './state.js';

/** The adapter's life: made on demand, made again when its code fails to load, and closed. */
export interface Link {
  adapter?: Adapter;
  /** Resolves when the attempt is over, whichever way. */
  connect(): Promise<void>;
  report: AdapterHost['report'];
  network(online: boolean): void;
  close(): void;
}

export function createLink(context: Context, { inbox, outbox, player }: Parts): Link {
  const { deps, view, books, log, changed } = context;
  const retry = context.timer();
  let attempt: Promise<void> | undefined;
  let current: AdapterHost | undefined;
  let reported: Connection | undefined;
  let failures = 0;

  function createHost(): AdapterHost {
    const live =
      <Args extends unknown[]>(action: (...args: Args) => void) =>
      (...args: Args): void => {
        if (host === current) action(...args);
      };
    const host: AdapterHost = {
      conversationId: view.conversationId,
      visitor: () => view.visitor,
      messages: log.list,
      cursor: () => books.cursor ?? null,
      recall: () => books.memo,
      resuming: live(() => inbox.withExtras((extras) => extras.rewind())),
      lost() {},
      switchTo: () => false,
      receive: live((payload) => inbox.take(() => deps.decode(payload), true)),
      deliver: live((delivery) => inbox.take(() => [delivery], true)),
      prepend: live((older) => inbox.withExtras((extras) => extras.prepend(older))),
      report: live((fault, show) => inbox.enqueue(() => link.report(fault, show))),
      remember: live((value) => {
        books.memo = value;
        changed();
      }),
      status: live((connection) => {
        view.connection = reported = connection;
        if (connection === 'online') outbox.nudge();
        changed();
      }),
      able: live((abilities) => {
        view.abilities = { ...view.abilities, ...abilities };
        if (abilities.exact) outbox.requeue(({ stage }) => stage === 'doubtful');
        changed();
      }),
    };
    return host;
  }

  async function open(): Promise<void> {
    const host = (current = createHost());
    retry();
    reported = undefined;
    if (!failures) view.connection = 'connecting';
    try {
      const adapter = await Promise.resolve(host).then(deps.connect);
      if (host !== current) return adapter.close();
      link.adapter = adapter;
      failures = 0;
      host.status(reported ?? 'online');
    } catch (error) {
      if (host !== current) return;
      if (!failures) host.report(new Fault('unreachable', `Cannot connect: ${causeOf(error)}`));
      host.status('offline');
      attempt = current = undefined;
      retry(deps.backOff(++failures), () => void link.connect());
    }
  }

  const link: Link = {
    connect: () => (attempt ??= open()),
    report(fault, show) {
      context.emit({ type: 'fault', fault });
      if (!show) return;
      view.fault = fault.code;
      player.dots();
    },
    network(online) {
      view.connection = online ? (reported ?? 'online') : 'offline';
      changed();
      if (!online) return;
      if (failures) void link.connect();
      inbox.nudge();
      outbox.nudge();
    },
    close() {
      const { adapter } = link;
      attempt = current = link.adapter = undefined;
      adapter?.close();
    },
  };
  return link;
}
