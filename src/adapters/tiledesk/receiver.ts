import type { Field } from '../../dialects/field.js';
import type { ChatEvent } from '../../model/events.js';
import { Fault } from '../../model/fault.js';
import { safeUrl } from '../../model/url.js';
import { commandReply } from './commands.js';
import type { SessionContext } from './context.js';
import { memberChangeOf, noticeOf, ownIdOf, readMessage, type MemberChange } from './incoming.js';
import { firePageEvent } from './page-events.js';
import { isEnabled } from './project.js';
import type { StartGate } from './start-gate.js';

/** `missed` came while this browser was away. `past` is the history of another device. */
type Arrival = 'live' | 'missed' | 'past';

const DELIVERED = 150;

const hasFailed = (message: Field): boolean => (message.get('status').number() ?? 0) < 0;

const timeOf = (message: Field): number => message.get('timestamp').number() ?? Date.now();

/** Turns what the server says of one conversation into the conversation's events. */
export class Receiver {
  /** The visitor's messages that the server has: our id by the server's. */
  readonly #ownIds = new Map<string | undefined, string | undefined>();
  #isClosed = false;

  constructor(
    private readonly context: SessionContext,
    private readonly gate: StartGate,
  ) {}

  /** Whether the server is known to have the visitor's message. */
  has(id: string): boolean {
    return [...this.#ownIds.values()].includes(id);
  }

  /** Names the project in the header, and offers to close a chat that has begun. */
  showControls(): void {
    const { host, record, account, requestId } = this.context;
    host.deliver({ id: `${requestId}:desk`, events: [this.#projectHeader()] });
    if (!record.value.begun) return;
    const close = {
      label: account.project.label('CLOSE_CHAT') ?? 'End chat',
      intent: { kind: 'reply', reply: commandReply('close'), silent: true },
    } as const;
    host.deliver({ events: [{ type: 'menu', menu: { buttons: [close] } }] });
  }

  /** Ends the chat and asks for a rating. Several signs tell of one closing, so they share an id. */
  showClosed(): void {
    const { host, settings, record, account, requestId } = this.context;
    const id = `${requestId}:closed:${record.value.reopened ?? 0}`;
    const rating = { kind: 'rating', question: { term: 'rate' }, scale: 5, stars: true } as const;
    const blocks = [{ ...rating, comment: true, reply: commandReply('rating') }];
    const asks =
      !record.value.banned &&
      isEnabled(settings.flag('rating'), account.project.widget.get('nativeRating'));
    const question: ChatEvent[] = asks ? [{ type: 'message', message: { id, blocks } }] : [];
    this.#isClosed = true;
    // The server still takes messages for a closed conversation, so the field may stay.
    const mayReopen = !record.value.banned && settings.flag('allow-reopen');
    const notice = { kind: 'notice', label: { term: 'chatClosed' } } as const;
    const ending: ChatEvent = mayReopen
      ? { type: 'message', message: { id: `${id}:notice`, from: 'system', blocks: [notice] } }
      : { type: 'end' };
    const events = mayReopen ? [ending, ...question] : [...question, ending];
    host.deliver({ id, events: [this.#projectHeader(), ...events] });
  }

  /** A ban ends the chat, and lifting it takes that back. */
  setBanned(banned: boolean): void {
    const { host, record } = this.context;
    if (banned) firePageEvent('banned');
    if (banned === !!record.value.banned) return;
    record.update({ banned });
    if (banned) host.deliver({ events: [{ type: 'end' }] });
    else if (!this.#isClosed) host.deliver({ events: [{ type: 'end', reopened: true }] });
  }

  /** Handles what the broker published, and returns the id of a message to acknowledge. */
  async receive(topic: string, payload: Field): Promise<string | undefined> {
    const [kind, conversation, ...rest] = topic.split('/');
    const change = `${kind} ${rest.at(-1)}`;
    // A ban comes as a direct message from the server, outside any conversation.
    if (conversation === 'system' && noticeOf(payload) === 'user_banned') this.setBanned(true);
    if (conversation !== this.context.requestId) return undefined;
    if (change === 'messages clientadded') return this.#receiveMessage(payload);
    if (change === 'messages clientupdated') this.#showStatus(payload, rest[0]);
    if (change === 'conversations clientdeleted') this.showClosed();
    if (change === 'conversations clientupdated') {
      firePageEvent('onConversationUpdated', { conversation: payload.value });
    }
    return undefined;
  }

  /** Shows what the server has and the log lacks. */
  async catchUp(): Promise<void> {
    const { record, account, requestId } = this.context;
    const { begun, adopted } = record.value;
    if (!begun) return;
    const listed = await account.list(`conversations/${requestId}/messages`);
    const messages = listed.filter((message) => message.get('message_id').present).reverse();
    for (const message of messages) this.#noteReopening(message);
    for (const message of messages) await this.#show(message, adopted ? 'past' : 'missed');
    if (adopted) record.update({ adopted: false });
  }

  #projectHeader(): ChatEvent {
    const { name, widget } = this.context.account.project;
    // The dashboard writes a word here, such as "nologo", when there is no picture.
    const logo = widget.get('logoChat').text()?.replace(/^\w+$/, '');
    return { type: 'agent', name, avatar: safeUrl(logo ?? '', 'media') };
  }

  #isOwn(message: Field): boolean {
    return message.get('sender').text() === this.context.account.user;
  }

  async #receiveMessage(message: Field): Promise<string | undefined> {
    const id = message.get('message_id').text();
    if (!id) {
      const cause = 'Tiledesk sent a message that is too large, or not its JSON';
      return void this.context.host.report(new Fault('server', cause));
    }
    this.#noteReopening(message);
    firePageEvent('onMessageCreated', { message: message.value });
    await this.#show(message, 'live');
    return this.#isOwn(message) ? undefined : id;
  }

  async #show(message: Field, arrival: Arrival): Promise<void> {
    const { host, settings, signal } = this.context;
    const isOwn = this.#isOwn(message);
    const { events, ...delivery } = await readMessage(message, isOwn, settings);
    signal.throwIfAborted();
    // Only the adapter knows who the visitor is, and whether a closing still stands.
    const shown = isOwn || !noticeOf(message) ? events : this.#noticeEvents(message, events);
    const kept = shown.filter(
      ({ type }) => arrival === 'live' || (type !== 'wait' && type !== 'navigate'),
    );
    host.deliver({ ...delivery, events: kept, payload: message.value, past: arrival === 'past' });
    const isVisible = kept.some(({ type }) => type === 'message');
    if (!isOwn) this.gate.observe(message, isVisible);
    else if (!hasFailed(message))
      this.#ownIds.set(message.get('message_id').text(), ownIdOf(message));
  }

  #noteReopening(message: Field): void {
    const { record } = this.context;
    if (noticeOf(message) !== 'chat_reopened') return;
    this.#isClosed = false;
    record.update({ reopened: Math.max(timeOf(message), record.value.reopened ?? 0) });
  }

  /** History is read again on each connection, so an old notice must not undo a later one. */
  #noticeEvents(message: Field, decoded: readonly ChatEvent[]): readonly ChatEvent[] {
    const { record, account } = this.context;
    switch (noticeOf(message)) {
      case 'chat_reopened':
        return record.value.banned ? [] : [{ type: 'end', reopened: true }];
      case 'chat_closed':
        if (timeOf(message) >= (record.value.reopened ?? 0)) this.showClosed();
        return [];
      case 'member_joined_group':
      case 'member_left_group': {
        const change = memberChangeOf(message, account.user);
        if (change) this.#noteStaff(change, timeOf(message));
        if (!change || change.isBot) return [];
        if (!change.joins) return [this.#projectHeader()];
        return [...(change.name ? decoded : []), { type: 'handoff', to: change.name }];
      }
      default:
        return decoded;
    }
  }

  /** Remembers whether a bot or a person answers. An agent who leaves changes neither. */
  #noteStaff({ joins, isBot }: MemberChange, time: number): void {
    const { record } = this.context;
    if ((joins || isBot) && time >= (record.value.staffed ?? 0)) {
      record.update({ bot: joins && isBot, staffed: time });
    }
  }

  #showStatus(update: Field, serverId?: string): void {
    const id = this.#ownIds.get(serverId);
    const state = hasFailed(update) ? 'failed' : 'delivered';
    if (!id || (state === 'delivered' && (update.get('status').number() ?? 0) < DELIVERED)) return;
    // So that Retry sends it again.
    if (state === 'failed') this.#ownIds.delete(serverId);
    this.context.host.deliver({ events: [{ type: 'receipt', id, state }] });
  }
}
