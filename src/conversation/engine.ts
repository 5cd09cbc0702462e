import type { UploadOptions } from '../model/adapter.js';
import type { Delivery } from '../model/events.js';
import { Fault } from '../model/fault.js';
import type { PageContext, Utterance } from '../model/outgoing.js';
import type { Deps } from './deps.js';
import { echoOf, MASK } from './echo.js';
import { createInbox, type Inbox } from './inbox.js';
import { createLink, type Link } from './link.js';
import { asFault, createOutbox, type Outbox } from './outbox.js';
import { createPlayer } from './player.js';
import type { Redo } from './redo.js';
import { isSensitive, mergeVisitor, type Ask, type Context, type Parcel } from './state.js';

export interface Parts {
  readonly inbox: Inbox;
  readonly outbox: Outbox;
  readonly link: Link;
}

/** One conversation at work: it takes requests, and talks to the backend. */
export interface Engine {
  /** `decoded` is the payload or greeting of the request, when it could be decoded beforehand. */
  handle(ask: Ask, decoded?: readonly Delivery[]): void;
  markRead(): void;
  network(online: boolean): void;
  upload(file: File, options: UploadOptions): Promise<string>;
  close(): void;
}

export function createEngine(context: Context): Engine {
  const { deps, view, books, log, emit } = context;
  const player = createPlayer(context, {
    fetch: async (event) => (await rare()).fetchResource(context, link, event),
    settle: (id, fault) => outbox.settle(id, fault),
  });
  const inbox = createInbox(context, player);
  const outbox = createOutbox(context, () => link.adapter, player.dots);
  const link = createLink(context, inbox, outbox, player);

  /** The lazy chunk. The inbox does the waiting, so that it is tried again like any other code. */
  function rare(): ReturnType<Deps['rare']> {
    return new Promise((resolve) => inbox.enqueue(() => deps.rare().then(resolve)));
  }

  function say(id: string, said: Utterance, page?: PageContext): void {
    const blocks = echoOf(said);
    const utterance = blocks.length ? said : { ...said, hidden: true };
    const sensitive = isSensitive(said) || undefined;
    if (blocks.length) {
      const time = deps.now();
      log.edit({ put: { id, from: 'visitor', time, blocks, status: 'sending', sensitive } });
    }
    view.started = true;
    view.fault = undefined;
    const outgoing = outbox.add({ id, utterance, page });
    const masked = { ...outgoing, utterance: { kind: 'text', text: MASK, sensitive } } as const;
    emit({ type: 'send', outgoing: sensitive ? masked : outgoing });
    void link.connect();
  }

  async function redo(request: Redo, id: string): Promise<void> {
    const [chunk, leads] = await Promise.all([rare(), context.save(), link.connect()]);
    if (!leads || context.closed) return;
    await chunk
      .redo(context, { inbox, outbox, link }, request, id)
      .catch((error) => link.report(asFault(error), true));
    context.changed();
  }

  function markRead(): void {
    if (!view.unread) return;
    link.adapter?.read?.(
      log
        .list()
        .filter(({ from }) => from === 'bot')
        .slice(-view.unread)
        .map(({ id }) => id),
    );
    view.unread = 0;
  }

  function handle({ tab, turn, request, page }: Ask, decoded?: readonly Delivery[]): void {
    const id = `${tab}-${turn}`;
    switch (request.type) {
      case 'start': {
        const { greeting, silent, values } = request;
        if (!view.started) {
          const blocks = [{ kind: 'text', text: greeting ?? '' } as const];
          const plain: Delivery = { events: [{ type: 'message', message: { blocks } }] };
          if (greeting) inbox.admit((decoded ?? [plain]).map((each) => ({ ...each, past: true })));
          if (!silent) say(id, { kind: 'start', values }, page);
        }
        view.started = true;
        return void link.connect();
      }
      case 'say': {
        const { utterance, answers } = request;
        if (log.get(id)) return;
        const answered = utterance.kind === 'choice' ? utterance.text : '';
        if (answers) log.patch(answers, { answered });
        const reply = utterance.reply ?? view.input?.reply;
        return say(
          id,
          /text|file/.test(utterance.kind) ? { ...utterance, reply } : utterance,
          page,
        );
      }
      case 'retry': {
        const meant = (parcel: Parcel): boolean =>
          (parcel.stage === 'doubtful' || parcel.stage === 'refused') &&
          (request.id ? parcel.id === request.id : !!parcel.utterance.hidden);
        return void (outbox.requeue(meant) || redo(request, id));
      }
      case 'receive':
        return decoded
          ? inbox.admit(decoded)
          : inbox.enqueue(async () => inbox.admit(await deps.decode(request.payload)));
      case 'identify':
        books.identity = mergeVisitor(books.identity, request.visitor);
        view.visitor = mergeVisitor(view.visitor, request.visitor);
        return;
      case 'draft':
        view.draft = request.text;
        return;
      case 'open':
        view.open = request.open;
        return;
      case 'watch':
        if (request.watching) markRead();
        return;
      case 'vote':
        return log.patch(request.id, { vote: request.vote });
      case 'stop':
        link.adapter?.stop?.();
        return inbox.enqueue(() => {
          inbox.endStreams();
          player.dots();
        });
      case 'regenerate':
      case 'earlier':
        return void redo(request, id);
    }
  }

  // Whatever was under way when the last page or tab went away.
  const { exact } = view.abilities;
  view.abilities = exact ? { exact } : {};
  for (const { id, stage, utterance } of books.outbox) {
    if (stage === 'flying' && !exact) outbox.settle(id, 'unreachable', 'doubtful');
    else if (utterance.hidden && /doubtful|refused/.test(stage) && id === books.outbox.at(-1)?.id)
      view.fault = 'unreachable';
  }
  outbox.requeue(({ stage }) => stage === 'flying');
  books.queue = books.queue.filter(({ type }) => !/^(wait|typing|navigate)$/.test(type));
  player.play([]);
  for (const { id, streaming, status } of log.list()) {
    if (streaming) log.patch(id, { streaming: false, fault: 'cut' });
    if (status === 'sending' && !books.outbox.some((each) => each.id === id)) {
      outbox.settle(id, 'unreachable');
    }
  }
  if (view.started) void link.connect();

  return {
    handle,
    markRead,
    network: link.network,
    close() {
      outbox.close();
      link.close();
    },
    async upload(file, options) {
      await link.connect();
      if (link.adapter?.upload) return link.adapter.upload(file, options);
      throw new Fault('unreachable', 'There is no connection that takes uploads');
    },
  };
}
