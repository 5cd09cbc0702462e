import type { Field } from '../../dialects/field.js';
import { encode } from '../../dialects/lime/answers.js';
import { mimeOf } from '../../dialects/lime/document.js';
import type { Adapter, AdapterHost, AdapterSettings } from '../../model/adapter.js';
import type { CreateAdapter, UploadOptions } from '../../model/adapter.js';
import { Fault } from '../../model/fault.js';
import { causeOf, type JsonObject } from '../../model/json.js';
import type { Outgoing } from '../../model/outgoing.js';
import { AdapterRecord } from '../adapter-record.js';
import { pause } from '../pause.js';
import { accountProfile, identityOf, readOptions } from './account.js';
import { createPendingAnswers, faultOf, succeeded } from './commands.js';
import { extensionsOf, type Extensions } from './extensions.js';
import { Login } from './login.js';
import { createNotifier, type Notifier } from './notifier.js';
import type { LimeRecord } from './record.js';
import { openThread, type Thread } from './thread.js';

const CONNECT_MS = 10_000;
const RECEIPT_EVENTS = ['failed', 'accepted', 'dispatched', 'received', 'consumed'];

const notConnected = (): Fault =>
  new Fault('unreachable', 'There is no LIME session', { resend: true });

class LimeAdapter implements Adapter {
  readonly #bot: string;
  readonly #record: LimeRecord;
  readonly #login: Login;
  readonly #notifier: Notifier;
  readonly #thread: Thread;
  readonly #extensions: Extensions;
  readonly #confirmations = createPendingAnswers();
  /** Messages that arrive while the thread is read, so that what was missed comes first. */
  #queued?: Field[];
  #online = false;
  /** Counts sessions, so that one which has ended changes nothing in the next. */
  #sessionNumber = 0;
  /** Aborts when the session being dialled begins or fails. */
  #dialling = new AbortController();
  #hasReceipts = false;
  /** The JSON that was last merged into the account. */
  #sentProfile = '{}';
  #hasReportedSender = false;

  constructor(
    private readonly host: AdapterHost,
    settings: AdapterSettings,
  ) {
    const options = readOptions(settings);
    const bot = (this.#bot = options.bot);
    const record = (this.#record = new AdapterRecord(host));
    const login = (this.#login = new Login(host, settings, record, options, {
      established: () => void this.#onEstablished(),
      message: (envelope) => (this.#queued ? this.#queued.push(envelope) : this.#show(envelope)),
      notification: (envelope) => this.#onNotification(envelope),
      lost: () => this.#onLost(),
    }));
    this.#notifier = createNotifier(record, login);
    this.#thread = openThread(host, record, login, bot, (id) =>
      this.#notifier.receivedFromHistory(id, bot),
    );
    this.#extensions = extensionsOf(login, bot);
  }

  async send(outgoing: Outgoing): Promise<void> {
    if (this.#login.refusal) {
      this.#login.retry();
      await this.#waitForSession();
    }
    if (!this.#online) throw this.#login.refusal ?? notConnected();
    await this.#updateProfile(outgoing);
    const isNeeded = outgoing.utterance.kind !== 'start' || (await this.#greet().catch(() => true));
    if (!this.#online) throw notConnected();
    if (isNeeded) await this.#transmit(outgoing);
  }

  read(ids: readonly string[]): void {
    this.#notifier.seen(ids, this.#online);
  }

  earlier(): Promise<void> {
    return this.#thread.earlier();
  }

  async resource(key: string, variables?: JsonObject): Promise<unknown> {
    await this.#waitForSession();
    return this.#extensions.resource(key, variables);
  }

  async upload(file: File, options: UploadOptions): Promise<string> {
    await this.#waitForSession();
    return this.#extensions.upload(file, options);
  }

  close(): void {
    this.#queued = undefined;
    this.#login.close();
    this.#onLost();
  }

  /** Waits a little for the session being dialled to begin or to fail. */
  async #waitForSession(): Promise<void> {
    if (!this.#online && !this.#login.refusal) await pause(CONNECT_MS, this.#dialling.signal);
  }

  #setOnline(online: boolean): void {
    this.#online = online;
    for (const envelope of this.#queued ?? []) this.#show(envelope);
    this.#queued = undefined;
    this.#dialling.abort();
    this.#dialling = new AbortController();
  }

  #set(name: string, resource: JsonObject): Promise<Field> {
    return this.#login.command({ method: 'set', uri: `/${name}`, type: mimeOf(name), resource });
  }

  /** Resolves to whether the server sends notifications. An older one does not know `deleted`. */
  async #subscribeToReceipts(): Promise<boolean> {
    return (
      succeeded(await this.#set('receipt', { events: [...RECEIPT_EVENTS, 'deleted'] })) ||
      succeeded(await this.#set('receipt', { events: RECEIPT_EVENTS }))
    );
  }

  async #onEstablished(): Promise<void> {
    const { host } = this;
    const number = this.#sessionNumber;
    const isCurrent = (): boolean => number === this.#sessionNumber;
    const isFirstVisit = this.#record.value.newest === undefined && !host.cursor();
    this.#queued = [];
    // None of these is needed to chat, so a server that lacks one is still of use.
    const [, receipts, history] = await Promise.allSettled([
      this.#set('presence', { status: 'available', routingRule: 'identity' }),
      this.#subscribeToReceipts(),
      this.#thread.catchUp(),
      isFirstVisit && this.#extensions.menu().then((menu) => isCurrent() && host.deliver(menu)),
    ]);
    if (!isCurrent()) return;
    if (history.status === 'rejected') {
      host.report(new Fault('server', `The history is left out: ${causeOf(history.reason)}`));
    }
    this.#hasReceipts = receipts.status === 'fulfilled' && receipts.value;
    this.#setOnline(true);
    this.#notifier.seen([], true);
    host.setAbilities({ upload: true });
    host.status('online');
  }

  #onLost(): void {
    this.#sessionNumber++;
    this.#setOnline(false);
    this.#confirmations.abandon();
  }

  #onNotification(envelope: Field): void {
    const wasAwaited = this.#confirmations.settle(envelope.get('id').text() ?? '', envelope);
    // A send that waits gives the reason itself.
    if (!wasAwaited || envelope.get('event').word() !== 'failed') this.host.receive(envelope.value);
  }

  #show(envelope: Field): void {
    const senders = ['pp', 'from'].flatMap((key) => envelope.get(key).text() ?? []);
    // Anyone on the server can write to the visitor, and must not pass for the bot.
    if (senders.length && !senders.some((sender) => identityOf(sender) === this.#bot)) {
      const cause = `Messages from ${senders.join(' for ')} are ignored, since the bot is ${this.#bot}`;
      if (!this.#hasReportedSender) this.host.report(new Fault('denied', cause));
      this.#hasReportedSender = true;
      return;
    }
    const id = envelope.get('id').text();
    if (id) this.#notifier.received(id, senders[0] ?? this.#bot);
    this.host.receive(envelope.value);
  }

  async #updateProfile(outgoing: Outgoing): Promise<void> {
    const resource = accountProfile(outgoing);
    const json = JSON.stringify(resource);
    if (json === this.#sentProfile) return;
    this.#sentProfile = json;
    await this.#login
      .command({ method: 'merge', uri: '/account', type: mimeOf('account'), resource })
      // A server that never answers this must not delay every later message too.
      .catch((fault: Fault) => fault.code === 'timeout' || (this.#sentProfile = '{}'));
  }

  /** Shows the profile's greeting. Resolves to whether the bot still needs the opening message. */
  async #greet(): Promise<boolean> {
    if (this.#thread.begun) return false;
    const { events, button } = await this.#extensions.welcome();
    if (events.length) this.host.deliver({ events });
    return !button;
  }

  async #transmit(outgoing: Outgoing): Promise<void> {
    const { id } = outgoing;
    const number = this.#sessionNumber;
    this.#login.send({ ...encode(outgoing), id, to: this.#bot });
    const confirmation = this.#confirmations.answerTo(id, 'a message');
    // Envelopes are read in order, so any answer to a later one shows that this one arrived.
    if (!this.#hasReceipts) {
      const pong = this.#login.command({ method: 'get', uri: '/ping' });
      pong.then((response) => this.#confirmations.settle(id, response)).catch(() => undefined);
    }
    const outcome = await confirmation.catch((fault: Fault) => {
      if (number === this.#sessionNumber) this.#login.drop();
      throw fault;
    });
    if (outcome.get('event').word() === 'failed') throw faultOf('The message failed', outcome);
  }
}

/** A direct connection to a LIME server, such as Blip's. */
export const createLimeAdapter: CreateAdapter = (host, settings) => new LimeAdapter(host, settings);
