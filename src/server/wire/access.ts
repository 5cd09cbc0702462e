import { causeOf } from '../../model/json.js';
import type { RelayContext } from '../context.js';
import type { Sender } from '../queued-message.js';
import { minuteMs } from '../quotas.js';
import { Refusal } from '../requests.js';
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
  throw new Refusal(token ? 403 : 401, 'This conversation belongs to another user.', {
    reason: 'owner',
    code: 'owner',
  });
}

/** Who may use a conversation, and how often. */
export class Access {
  constructor(
    private readonly context: RelayContext,
    private readonly authorize?: Authorize,
    private readonly findUser?: FindUser,
  ) {}

  /** Checks the token, the conversation's owner and the rate of `action`. Adds the caller's user. */
  async admit(caller: Caller, action: Action): Promise<Caller> {
    const { store, settings } = this.context;
    const { conversationId, address, token } = caller;
    checkRunning(this.context);
    const reason = action === 'uploads' ? 'uploadsPerMinute' : 'messagesPerMinute';
    const most = settings[reason];

    const addressWait =
      address &&
      (await store.limit(`${action}@${address}`, most * conversationsPerAddress, minuteMs));
    if (addressWait) throw tooMany(action, reason, addressWait);
    if (this.authorize && !(await this.authorize(token, conversationId))) {
      throw new Refusal(401, 'The token is missing or wrong.');
    }
    const user = token && this.findUser ? await this.findUser(token) : undefined;
    checkOwner(await store.ownerOf(conversationId), { user, token });
    // Last, so that a stranger cannot use up the conversation's share.
    const wait = await store.limit(`${action}:${conversationId}`, most, minuteMs);
    if (wait) throw tooMany(action, reason, wait);
    return user ? { ...caller, user } : caller;
  }

  /** Makes the conversation the admitted caller's, if they are signed in. */
  async claim(caller: Caller): Promise<void> {
    const { conversationId, user } = caller;
    if (user) checkOwner(await this.context.store.claim(conversationId, user.id), caller);
  }
}
