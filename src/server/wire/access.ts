import { causeOf } from '../../model/json.js';
import type { RelayContext } from '../context.js';
import { minuteMs } from '../durations.js';
import type { Sender } from '../queued-message.js';
import { Refusal } from '../requests.js';
import { Counters } from '../store/counters.js';
import type { FindUser } from '../users.js';

/** Decides whether a visitor may use a conversation. `token` is what the owner gave the widget. */
export type Authorize = (
  token: string | undefined,
  conversationId: string,
) => boolean | Promise<boolean>;

/** Who is asking, and about which conversation. It has a `user` only once it has been admitted. */
export interface Caller extends Sender {
  readonly conversationId: string;
}

type Action = 'messages' | 'uploads' | 'resumes' | 'stops' | 'reads' | 'deletions';

/** Let through while replies finish at a shutdown, since they only end work. */
const endsWork = new Set<Action>(['stops', 'deletions']);
/** Refused when the store cannot count them, since it could not keep them either. */
const needsRoom = new Set<Action>(['messages', 'uploads']);

/** One address may be a whole office, so it gets the share of this many conversations. */
const conversationsPerAddress = 10;

export function checkRunning({ stopping }: RelayContext): void {
  if (stopping)
    throw new Refusal(503, 'The relay is stopping.', { reason: 'stopping', retryAfterMs: 1000 });
}

/** Counts an error as a refusal, and returns what to tell the caller. An unexpected one is logged. */
export function refusalFor({ log, metrics }: RelayContext, error: unknown): Refusal {
  const expected = error instanceof Refusal;
  if (!expected) log.error('request-failed', { cause: causeOf(error) });
  const refusal = expected
    ? error
    : new Refusal(503, 'The relay cannot do this now.', { retryAfterMs: 1000 });
  metrics.refused(refusal);
  return refusal;
}

const tooMany = (action: Action, reason: string, retryAfterMs: number): Refusal =>
  new Refusal(429, `Too many ${action} in one minute.`, { reason, retryAfterMs });

export function checkOwner(owner: string | undefined, { user, token }: Sender): void {
  if (owner === undefined || owner === user?.id) return;
  // A token that names nobody may only have expired, and the code would make the widget sign out.
  const code = token && !user ? undefined : 'owner';
  throw new Refusal(user ? 403 : 401, 'This conversation belongs to another user.', {
    reason: 'owner',
    code,
  });
}

/** Who may use a conversation, and how often. */
export class Access {
  /** Counts in place of a full Redis, which refuses to count but can still read and delete. */
  private readonly fallback = new Counters();
  private sweptAt = 0;

  constructor(
    private readonly context: RelayContext,
    private readonly authorize?: Authorize,
    private readonly findUser?: FindUser,
  ) {}

  /** Checks the token, the conversation's owner and the rate of `action`. Adds the caller's user. */
  async admit(caller: Caller, action: Action): Promise<Caller> {
    const { store, settings } = this.context;
    const { conversationId, address, token } = caller;
    if (!endsWork.has(action) || this.context.closed) checkRunning(this.context);
    const reason = action === 'uploads' ? 'uploadsPerMinute' : 'messagesPerMinute';
    const most = settings[reason];

    const addressWait =
      address && (await this.count(action, `@${address}`, most * conversationsPerAddress));
    if (addressWait) throw tooMany(action, reason, addressWait);
    if (this.authorize && !(await this.authorize(token, conversationId))) {
      throw new Refusal(401, 'The token is missing or wrong.');
    }
    const user = token && this.findUser ? await this.findUser(token) : undefined;
    checkOwner(await store.ownerOf(conversationId), { user, token });
    // Last, so that a stranger cannot use up the conversation's share.
    const wait = await this.count(action, `:${conversationId}`, most);
    if (wait) throw tooMany(action, reason, wait);
    return user ? { ...caller, user } : caller;
  }

  /** Makes the conversation the admitted caller's, if they are signed in. */
  async claim(caller: Caller): Promise<void> {
    const { conversationId, user } = caller;
    if (user) checkOwner(await this.context.store.claim(conversationId, user.id), caller);
  }

  /** Counts one action in this minute. Resolves to 0, or past `most` to the milliseconds to wait. */
  private count(action: Action, account: string, most: number): Promise<number> {
    const counted = this.context.store.limit(action + account, most, minuteMs);
    return needsRoom.has(action)
      ? counted
      : counted.catch(() => this.countHere(action + account, most));
  }

  private countHere(name: string, most: number): number {
    if (Date.now() - this.sweptAt > minuteMs) {
      this.sweptAt = Date.now();
      this.fallback.sweep();
    }
    return this.fallback.limit(name, most, minuteMs, 1);
  }
}
