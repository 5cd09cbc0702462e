import type { Field } from '../../dialects/field.js';
import { encode } from '../../dialects/lime/answers.js';
import { mimeOf } from '../../dialects/lime/document.js';
import type { CreateAdapter } from '../../model/adapter.js';
import { Fault } from '../../model/fault.js';
import { causeOf } from '../../model/json.js';
import type { Outgoing } from '../../model/outgoing.js';
import { identityOf, partiesOf } from './account.js';
import { createAwaited, faultOf, succeeded } from './commands.js';
import { extensionsOf } from './extensions.js';
import { logIn } from './login.js';
import { recall } from './memo.js';
import { createNotifier } from './notifier.js';
import { openThread } from './thread.js';

const CONNECT_MS = 10_000;
const receiptEvents = ['failed', 'accepted', 'dispatched', 'received', 'consumed'];

/** A direct connection to a LIME server, such as Blip's. */
export const createLimeAdapter: CreateAdapter = (host, settings) => {
  const parties = partiesOf(settings);
  const { bot } = parties;
  const confirmations = createAwaited();
  /** Messages that arrive while the thread is read, so that what was missed comes first. */
  let held: Field[] | undefined;
  let online = false;
  /** Counts sessions, so that one which has ended changes nothing in the next. */
  let turn = 0;
  let hasReceipts = false;
  let introduced = '{}';
  let stranger = false;
  const waiting = new Set<() => void>();

  const login = logIn(host, settings, parties, {
    established: () => void begin(),
    message: (envelope) => (held ? held.push(envelope) : take(envelope)),
    notification(envelope) {
      const awaited = confirmations.settle(envelope.get('id').text() ?? '', envelope);
      // A send that waits gives the reason itself.
      if (!awaited || envelope.get('event').word() !== 'failed') host.receive(envelope.value);
    },
    lost: end,
  });
  const notifier = createNotifier(host, login);
  const thread = openThread(host, login, bot, (id) => notifier.found(id, bot));
  const extensions = extensionsOf(login, bot);

  function take(envelope: Field): void {
    const senders = [envelope.get('pp'), envelope.get('from')].flatMap(
      (field) => field.text() ?? [],
    );
    // Anyone on the server can write to the visitor, and must not pass for the bot.
    if (senders.length && !senders.some((sender) => identityOf(sender) === bot)) {
      const cause = `Messages from ${senders.join(' for ')} are ignored, since the bot is ${bot}`;
      if (!stranger) host.report(new Fault('denied', cause));
      stranger = true;
      return;
    }
    const id = envelope.get('id').text();
    if (id) notifier.received(id, senders[0] ?? bot);
    host.receive(envelope.value);
  }

  function release(): void {
    held?.forEach(take);
    held = undefined;
  }

  function end(): void {
    turn++;
    online = false;
    release();
    confirmations.abandon();
    waiting.forEach((wake) => wake());
  }

  async function begin(): Promise<void> {
    const mine = turn;
    const first = recall(host).newest === undefined && !host.cursor();
    const set = (name: string, resource: Record<string, string | string[]>): Promise<Field> =>
      login.command({ method: 'set', uri: `/${name}`, type: mimeOf(name), resource });
    held = [];
    // None of these is needed to chat, so a server that lacks one is still of use.
    const [, receipts, caught] = await Promise.allSettled([
      set('presence', { status: 'available', routingRule: 'identity' }),
      set('receipt', { events: receiptEvents }),
      thread.catchUp(),
      first && extensions.menu().then((menu) => mine === turn && host.deliver(menu)),
    ]);
    if (mine !== turn) return;
    if (caught.status === 'rejected') {
      host.report(new Fault('server', `The history is left out: ${causeOf(caught.reason)}`));
    }
    hasReceipts = receipts.status === 'fulfilled' && succeeded(receipts.value);
    online = true;
    release();
    notifier.seen([], online);
    host.able({ upload: true });
    host.status('online');
    waiting.forEach((wake) => wake());
  }

  /** Waits a little for the session being dialled to begin or to fail. */
  function connected(): Promise<void> {
    return new Promise((resolve) => {
      if (online || login.refusal) return resolve();
      const timer = setTimeout(wake, CONNECT_MS);
      function wake(): void {
        clearTimeout(timer);
        waiting.delete(wake);
        resolve();
      }
      waiting.add(wake);
    });
  }

  /** Puts what the owner knows of the visitor in the account, where Blip's bots look for it. */
  async function introduce({ visitor, utterance }: Outgoing): Promise<void> {
    const values = Object.entries({
      ...visitor.data,
      ...(utterance.kind === 'start' && utterance.values),
    });
    const extras = values.map(([key, value]) => [
      key,
      typeof value === 'string' ? value : JSON.stringify(value),
    ]);
    const resource = {
      fullName: visitor.name,
      email: visitor.email,
      extras: extras.length ? (Object.fromEntries(extras) as Record<string, string>) : undefined,
    };
    const json = JSON.stringify(resource);
    if (json === introduced) return;
    introduced = json;
    await login
      .command({ method: 'merge', uri: '/account', type: mimeOf('account'), resource })
      .catch((fault: Fault) => fault.code === 'timeout' || (introduced = '{}'));
  }

  /** Whether the bot still needs the opening message. */
  async function welcome(): Promise<boolean> {
    if (thread.begun) return false;
    const { events, button } = await extensions.welcome();
    if (events.length) host.deliver({ events });
    return !button;
  }

  async function transmit(outgoing: Outgoing): Promise<void> {
    const { id } = outgoing;
    const mine = turn;
    login.send({ ...encode(outgoing), id, to: bot });
    const answer = confirmations.answerTo(id, 'a message');
    // Envelopes are read in order, so any answer to a later one shows that this one arrived.
    if (!hasReceipts) {
      const pong = login.command({ method: 'get', uri: '/ping' });
      pong.then((response) => confirmations.settle(id, response)).catch(() => undefined);
    }
    const outcome = await answer.catch((fault: Fault) => {
      if (mine === turn) login.drop();
      throw fault;
    });
    if (outcome.get('event').word() === 'failed') throw faultOf('The message failed', outcome);
  }

  const notConnected = (): Fault =>
    new Fault('unreachable', 'There is no LIME session', { resend: true });

  return {
    async send(outgoing) {
      if (login.refusal) {
        login.retry();
        await connected();
      }
      if (!online) throw login.refusal ?? notConnected();
      await introduce(outgoing);
      const needed = outgoing.utterance.kind !== 'start' || (await welcome().catch(() => true));
      if (!online) throw notConnected();
      if (needed) await transmit(outgoing);
    },
    read: (ids) => notifier.seen(ids, online),
    earlier: () => thread.earlier(),
    resource: (key, variables) => connected().then(() => extensions.resource(key, variables)),
    upload: (file, options) => connected().then(() => extensions.upload(file, options)),
    close() {
      held = undefined;
      login.close();
      end();
    },
  };
};
