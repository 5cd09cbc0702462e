import { setTimeout as pause } from 'node:timers/promises';
import { key, type SettingsOf } from '../../config-keys.js';
import { dayMs, minuteMs } from '../../durations.js';
import { spend } from '../../quotas.js';
import { Refusal } from '../../requests.js';
import type { ConnectorHost, Upload } from '../connector.js';

const each = 'for each address and each user';

export const budgetKeys = {
  questionChars: key.number('length of a question', 1, 1e7).default(20_000),
  answerChars: key.number('length at which an answer is cut', 1, 1e7).default(100_000),
  fileBytes: key.number('size of the files sent with one question', 0, 1e8).default(10e6),
  fileBytesPerDay: key.number(`files sent in a day, ${each}`, 0, 1e15).default(1e9),
  callsAtOnce: key.number(`calls under way, ${each}`, 1, 1e9).default(8),
  callsPerMinute: key.number(`calls in a minute, ${each}`, 1, 1e9).default(60),
  callsPerDay: key.number(`calls in a day, ${each}`, 1, 1e9).default(2000),
  totalCallsPerDay: key.number('calls in a day from all visitors together', 0, 1e12).optional(),
};

/** A call waits this long for one of the others to end, which in a busy office is soon. */
const waitMs = 15_000;
const pollMs = 250;

/** What visitors may spend of the owner's model account. The counts are shared between instances. */
export class Budget {
  constructor(
    private readonly limits: SettingsOf<typeof budgetKeys>,
    private readonly host: ConnectorHost,
  ) {
    if (limits.totalCallsPerDay !== undefined) return;
    const hint = 'Many addresses together can spend without limit. Set bot.totalCallsPerDay.';
    host.log.warn('no-daily-total', { hint });
  }

  checkQuestion(question: string): void {
    const { questionChars } = this.limits;
    if (question.length <= questionChars) return;
    const message = `The question is longer than ${questionChars} characters.`;
    throw new Refusal(413, message, { reason: 'questionChars' });
  }

  /** Counts the files of one call, or throws the refusal. A file counts each time that it is sent. */
  async countFiles(uploads: readonly Upload[], accounts: readonly string[]): Promise<void> {
    const bytes = uploads.reduce((sum, { size }) => sum + size, 0);
    const quota = {
      name: 'fileBytesPerDay',
      most: this.limits.fileBytesPerDay,
      windowMs: dayMs,
      message: 'The assistant has read as many of your files as it may in a day.',
    };
    if (bytes) await spend(this.host, quota, accounts, bytes);
  }

  /** Counts one call, or throws the refusal. Resolves to what to call when it has ended. */
  async beginCall(
    accounts: readonly string[],
    signal: AbortSignal,
    onActivity: () => void,
  ): Promise<() => void> {
    const count = async (
      name: 'callsPerMinute' | 'callsPerDay' | 'totalCallsPerDay',
      windowMs: number,
      message: string,
      against = accounts,
    ): Promise<void> => {
      const most = this.limits[name];
      if (most !== undefined) await spend(this.host, { name, most, windowMs, message }, against);
    };
    const releases: (() => void)[] = [];
    const endCall = (): void => releases.forEach((release) => release());
    try {
      // First, since it also bounds how many calls can wait below.
      await count('callsPerMinute', minuteMs, 'Too many questions in one minute.');
      for (const account of accounts)
        releases.push(await this.waitForSlot(account, signal, onActivity));
      await count('callsPerDay', dayMs, 'You have asked as much as one visitor may in a day.');
      await count('totalCallsPerDay', dayMs, 'The assistant has reached its limit for the day.', [
        '',
      ]);
      return endCall;
    } catch (error) {
      endCall();
      throw error;
    }
  }

  private async waitForSlot(
    account: string,
    signal: AbortSignal,
    onActivity: () => void,
  ): Promise<() => void> {
    for (const deadline = Date.now() + waitMs; Date.now() < deadline; onActivity()) {
      const release = await this.host.acquire(`callsAtOnce${account}`, this.limits.callsAtOnce);
      if (release) return release;
      await pause(pollMs, undefined, { signal });
    }
    throw new Refusal(429, 'Too many questions at once.', { reason: 'callsAtOnce' });
  }
}
