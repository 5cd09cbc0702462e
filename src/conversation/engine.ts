import type { UploadOptions } from '../model/adapter.js';
import type { ChatEvent, Delivery } from '../model/events.js';
import { Fault } from '../model/fault.js';
import { causeOf, type JsonObject } from '../model/json.js';
import { limits } from '../model/limits.js';
import { textOf } from '../model/message.js';
import type { PageContext, Utterance } from '../model/outgoing.js';
import { echoOf, MASK } from './echo.js';
import { createInbox } from './inbox.js';
import { createLink } from './link.js';
import { asFault, createOutbox } from './outbox.js';
import { createPlayer } from './player.js';
import { isSecret, mergeVisitor, type Ask, type Context } from './state.js';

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
  const player = createPlayer(context, { fetch, settle: (id, fault) => outbox.settle(id, fault) });
  const inbox = createInbox(context, player);
  const outbox = createOutbox(context, () => link.adapter, player.dots);
  const link = createLink(context, inbox, outbox, player);
  const deadline = context.timer();

  async function fetch(key: string, variables?: JsonObject): Promise<ChatEvent[]> {
    async function find(): Promise<Delivery[]> {
      let payload = await deps.resource(key, variables);
      if (payload === undefined && view.started) await link.connect();
      payload ??= await link.adapter?.resource?.(key, variables);
      if (payload === undefined) throw new Error('nothing has this key');
      return new Promise((resolve) => inbox.enqueue(() => deps.decode(payload).then(resolve)));
    }
    const late = new Promise<never>((_, reject) =>
      deadline(limits.waitMs, () => reject(new Error('it took too long'))),
    );
    const deliveries = await Promise.race([find(), late]).catch((error): Delivery[] => {
      const message = `this resource is left out: ${causeOf(error)}`;
      return [{ events: [], problems: [{ path: key, message }] }];
    });
    deadline();
    return deliveries.flatMap(({ events, problems }) => {
      problems?.forEach((problem) => emit({ type: 'problem', problem }));
      return events;
    });
  }

  function say(id: string, said: Utterance, page?: PageContext): void {
    const blocks = echoOf(said);
    const utterance = blocks.length ? said : { ...said, hidden: true };
    const sensitive = isSecret(said) || undefined;
    if (blocks.length) {
      const time = deps.now();
      log.edit({ put: { id, from: 'visitor', time, blocks, status: 'sending', sensitive } });
    }
    view.started = true;
    view.fault = undefined;
    const outgoing = outbox.add({ id, utterance, page });
    const masked = { ...outgoing, utterance: { ...utterance, text: MASK } };
    emit({ type: 'send', outgoing: sensitive ? masked : outgoing });
    void link.connect();
  }

  /** Calls the adapter once it is certain that this tab still leads. */
  function call(method: 'regenerate' | 'earlier'): void {
    void Promise.all([context.save(), link.connect()])
      .then(([leads]) => (leads ? link.adapter?.[method]?.() : undefined))
      .catch((error) => {
        const fault = asFault(error);
        emit({ type: 'fault', fault });
        view.fault = fault.code;
        player.dots();
        context.changed();
      });
  }

  /** Takes the last reply out of the log, or only message `cut`, and asks for it again. */
  function askAgain(id: string, cut?: string): void {
    const messages = log.list();
    const asked = messages.findLastIndex(({ from }) => from === 'visitor');
    const { regenerate } = view.abilities;
    const gone = messages.slice(asked + 1).filter((each) => regenerate || each.id === cut);
    const last = books.outbox.at(-1);
    if ((cut && !gone.some((each) => each.id === cut)) || !(regenerate || last)) return;
    for (const message of gone) inbox.forget(message.id);
    log.edit({ all: messages.filter((each) => !gone.includes(each)) });
    view.fault = undefined;
    if (regenerate) call('regenerate');
    else if (last) outbox.add({ ...last, id, utterance: { ...last.utterance, hidden: true } });
  }

  function retry(newId: string, id?: string): void {
    const message = log.get(id ?? '');
    const { fault } = view;
    if (id === undefined) view.fault = undefined;
    const requeued = outbox.requeue(
      (each) =>
        (each.stage === 'doubtful' || each.stage === 'refused') &&
        (id === undefined ? !!each.utterance.hidden : each.id === id),
    );
    if (requeued) return;
    if (message?.status === 'failed') {
      // Its parcel is gone, as when the record was damaged, and the words are still here.
      if (!textOf(message) || message.sensitive) return;
      log.patch(message.id, { status: 'sending', fault: undefined });
      outbox.add({ id: message.id, utterance: { kind: 'text', text: textOf(message) } });
    } else if (message?.fault) askAgain(newId, id);
    else if (id !== undefined || !view.started) return;
    else if (view.connection !== 'online') {
      link.close();
      void link.connect();
    } else if (fault && log.list().at(-1)?.from !== 'bot') askAgain(newId);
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
        return say(id, utterance.kind === 'text' ? { ...utterance, reply } : utterance, page);
      }
      case 'retry':
        return retry(id, request.id);
      case 'receive':
        return decoded
          ? inbox.admit(decoded)
          : inbox.enqueue(async () => inbox.admit(await deps.decode(request.payload)));
      case 'identify':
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
        if (view.abilities.regenerate) askAgain(id);
        return;
      case 'earlier':
        return call('earlier');
    }
  }

  // Whatever was under way when the last page or tab went away.
  const { exact } = view.abilities;
  view.abilities = exact ? { exact } : {};
  for (const { id, stage, utterance } of books.outbox) {
    if (stage === 'flying' && !exact) outbox.settle(id, 'unreachable', 'doubtful');
    else if (utterance.hidden && stage === 'doubtful') view.fault = 'unreachable';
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
    close: link.close,
    async upload(file, options) {
      await link.connect();
      if (link.adapter?.upload) return link.adapter.upload(file, options);
      throw new Fault('unreachable', 'There is no connection that takes uploads');
    },
  };
}
