import type { Bot } from '../connectors/connector.js';
import type { RelayContext } from '../context.js';
import { dayMs } from '../durations.js';
import { historyPage } from '../history/pages.js';
import { copyOf } from '../history/record.js';
import { writeQueued } from '../queued-message.js';
import { accountsOf, spend, type Quota } from '../quotas.js';
import { Refusal } from '../requests.js';
import { storeLimits, type ListedConversation } from '../store/store.js';
import { stampUser } from '../users.js';
import { checkRunning, type Access, type Caller } from './access.js';
import { Clients } from './clients.js';
import { isOn, readId, type Frame } from './frames.js';
import { reportOn, type Resume } from './resume.js';

/** The conversations in one list. */
const mostListed = 500;
/** How many of a user's newest conversations are searched for one that is open. */
const mostSearched = 20;

/** What a widget can ask of the relay, over either transport. */
export class ChatService {
  readonly clients: Clients;
  private readonly byteQuota: Quota;

  constructor(
    readonly context: RelayContext,
    readonly access: Access,
    private readonly bot: Pick<Bot, 'generates' | 'textOnly'>,
    /** Tells the dispatcher of a new message. */
    private readonly wake: (conversationId: string) => void,
  ) {
    this.clients = new Clients(context);
    this.byteQuota = {
      name: 'messageBytesPerDay',
      most: context.settings.messageBytesPerDay,
      windowMs: dayMs,
      message: 'You have sent as much as one visitor may in a day.',
    };
  }

  /** A URL of the relay's, absolute when `publicUrl` says where that is. */
  url(path: string): string {
    return (this.context.settings.publicUrl ?? '') + path;
  }

  hello(events?: string): string {
    const { generates, textOnly } = this.bot;
    const { settings, keepsHistory } = this.context;
    return JSON.stringify({
      control: 'hello',
      ping: true,
      events,
      uploads: settings.uploadBytes && !textOnly ? this.url('/chat/uploads') : undefined,
      resumed: true,
      delete: true,
      ...(generates && { stop: true, regenerate: true, edit: true }),
      ...(keepsHistory && { history: true, list: true }),
    });
  }

  /**
   * Resolves once the message is stored, now or before. An opening message that asks to `join` may
   * get the `switch` frame instead, and is then not stored. It changes `frame`: a copy is costly.
   */
  async accept(asking: Caller, frame: Frame): Promise<string | undefined> {
    const { context } = this;
    const id = readId(frame.id);
    if (!id) throw new Refusal(400, 'id: expected text of 1 to 128 characters.');
    const caller = await this.access.admit(asking, 'messages');
    const { conversationId, address, user } = caller;
    if (user && isOn(frame.join)) {
      const switchFrame = await this.offerSwitch(caller, id);
      if (switchFrame) return switchFrame;
    }
    // Some dialects have an object there, which stays as it is.
    frame.text = typeof frame.text === 'number' ? String(frame.text) : (frame.text ?? undefined);
    frame.id = id;
    frame.conversationId = conversationId;
    if ('token' in frame) frame.token = undefined;
    if (frame.join === true) frame.join = undefined;
    const copy = context.keepsHistory ? copyOf(frame, id) : undefined;
    if (context.keepsHistory) {
      // `false` stays, to tell connectors and the bot that the message holds a secret.
      if (frame.echo !== false) frame.echo = undefined;
      frame.answerTo = undefined;
      stampUser(frame, user);
    }
    const queued = writeQueued(frame, caller);
    const bytes = Buffer.byteLength(queued) + (copy?.frame.length ?? 0) + storeLimits.recordBytes;
    await spend(context.store, this.byteQuota, accountsOf(address, user), bytes);
    if (user) await this.access.claim(caller);
    checkRunning(context);
    const outcome = await context.store.accept(conversationId, id, queued, copy);
    if (outcome === 'full') {
      throw new Refusal(503, 'Too many messages wait for the bot.', {
        reason: 'queue',
        retryAfterMs: 5000,
      });
    }
    if (outcome === 'stored') context.metrics.messages++;
    this.wake(conversationId);
    return undefined;
  }

  async resume(asking: Caller, frame: Frame): Promise<Resume> {
    const { store } = this.context;
    const caller = await this.access.admit(asking, 'resumes');
    const exists = await store.has(caller.conversationId);
    if (exists) await this.access.claim(caller);
    return {
      caller,
      after: frame.after,
      switchFrame: isOn(frame.join) ? await this.offerSwitch(caller) : undefined,
      report: await reportOn(store, caller, frame, exists),
    };
  }

  /** Handles the control frames but `resume`, and resolves to the answer if there is one. */
  async control(asking: Caller, frame: Frame): Promise<string | undefined> {
    const { store } = this.context;
    const { conversationId } = asking;
    const id = readId(frame.id);
    if (frame.control === 'stop' && this.bot.generates) {
      await this.access.admit(asking, 'stops');
      await store.stop(conversationId);
    } else if (frame.control === 'delete') {
      await this.access.admit(asking, 'deletions');
      if (!(await this.wasWrittenInSince(conversationId, Number(frame.age))))
        await store.remove(conversationId);
    } else if (frame.control === 'list') {
      const conversations = await this.list(await this.access.admit(asking, 'reads'), mostListed);
      return JSON.stringify({ control: 'list', id, conversations });
    } else if (frame.control === 'history') {
      const caller = await this.access.admit(asking, 'reads');
      const log = caller.user ? await store.read(conversationId) : { entries: [] };
      const page = historyPage(log, typeof frame.before === 'string' ? frame.before : undefined);
      return `{"control":"history","id":${JSON.stringify(id ?? null)},"history":${page}}`;
    }
    return undefined;
  }

  /** A deletion that waited offline must not erase what the user has since written on another device. */
  private async wasWrittenInSince(conversationId: string, secondsAgo: number): Promise<boolean> {
    if (!(secondsAgo > 0)) return false;
    const { entries } = await this.context.store.read(conversationId);
    const since = Date.now() - secondsAgo * 1000;
    return entries.some(({ part, time }) => part === 'visitor' && time > since);
  }

  private async list({ user }: Caller, most: number): Promise<ListedConversation[]> {
    const all = user ? await this.context.store.conversationsOf(user.id, most) : [];
    return all.filter(({ title, preview }) => title ?? preview);
  }

  /**
   * The `switch` frame to the newest open conversation that the user has written in, unless they
   * have written in this one. A device without a conversation may also be sent to one that holds
   * only a greeting, so that the bot does not greet the user twice.
   */
  private async offerSwitch(caller: Caller, id?: string): Promise<string | undefined> {
    const all = await this.list(caller, mostSearched);
    const own = all.find((each) => each.id === caller.conversationId);
    const open = all.filter((each) => each !== own && !each.ended);
    const other = open.find(({ title }) => title) ?? (own ? undefined : open[0]);
    if (!other || own?.title) return undefined;
    return JSON.stringify({ control: 'switch', id, conversationId: other.id });
  }
}
