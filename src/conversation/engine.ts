import type { Delivery } from '../model/events.js';
import type { PageContext, Utterance } from '../model/outgoing.js';
import { echoOf, MASK } from './echo.js';
import { createInbox, type Inbox } from './inbox.js';
import { createLink, type Link } from './link.js';
import { createOutbox, type Outbox } from './outbox.js';
import { createPlayer, type Player } from './player.js';
import { isSensitive, mergeVisitor, type Ask, type Context, type Parcel } from './state.js';

export interface Parts {
  player: Player;
  inbox: Inbox;
  outbox: Outbox;
  link: Link;
}

/** One conversation at work: it takes requests, and talks to the backend. */
export interface Engine extends Parts {
  /** `decoded` is the payload or greeting of the request, when it could be prepared beforehand. */
  handle(ask: Ask, decoded?: readonly Delivery[]): void;
  markRead(): void;
}

export function createEngine(context: Context): Engine {
  const { deps, view, books, log, seen, emit } = context;
  const engine = { handle, markRead } as Engine;
  const player = (engine.player = createPlayer(context, (id, fault) => outbox.settle(id, fault)));
  const inbox = (engine.inbox = createInbox(context, engine));
  const outbox = (engine.outbox = createOutbox(context, () => link.adapter, player.dots));
  const link: Link = (engine.link = createLink(context, engine));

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

  function markRead(): void {
    if (!view.unread) return;
    link.adapter?.read?.(
      log
        .list()
        .flatMap(({ id, from }) => (from === 'bot' ? id : []))
        .slice(-view.unread),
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
        const meant = ({ id, stage, utterance }: Parcel): boolean =>
          /doubtful|refused/.test(stage) &&
          // The server would ignore an id that it has dealt with, so `redo` gives it another.
          !seen.has(id) &&
          (request.id ? id === request.id : !!utterance.hidden);
        if (outbox.requeue(meant)) return;
        break;
      }
      case 'receive':
        return decoded ? inbox.admit(decoded) : inbox.take(() => deps.decode(request.payload));
      case 'identify':
        books.identity = mergeVisitor(books.identity, request.visitor);
        view.visitor = mergeVisitor(view.visitor, request.visitor);
        return;
      case 'draft':
        view.draft = request.text;
        return;
      case 'watch':
        if (request.watching) markRead();
        return;
      case 'vote':
        return log.patch(request.id, { vote: request.vote });
      case 'stop':
        link.adapter?.stop?.();
        break;
      case 'reset':
        return;
    }
    inbox.withExtras((extras) => extras.handle(request, id));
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
  // The extras play what was waiting as they are made.
  if (books.queue.length) inbox.enqueue(() => inbox.prepare([]));
  for (const { id, streaming, status } of log.list()) {
    if (streaming) log.patch(id, { streaming: false, fault: 'cut' });
    if (status === 'sending' && !books.outbox.some((each) => each.id === id)) {
      outbox.settle(id, 'unreachable');
    }
  }
  if (view.started) void link.connect();

  return engine;
}
