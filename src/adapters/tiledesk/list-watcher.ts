import type { AdapterSettings } from '../../model/adapter.js';
import { pause } from '../pause.js';
import type { SessionContext } from './context.js';

/** One change comes as several publications, and the chat API has it a moment after the first. */
const SETTLE_MS = 500;

export const hasList = (settings: AdapterSettings): boolean =>
  settings.option('conversations')?.toLowerCase() === 'many';

/** Offers the visitor's list, and says when the broker tells of another of their conversations. */
export class ListWatcher {
  #isSettling = false;

  constructor(private readonly context: SessionContext) {}

  offer(): void {
    const { host, settings, record, requestId } = this.context;
    if (!hasList(settings)) return;
    // A guest's conversations are listed only for the same account, so the next one takes it over.
    const { user, guest, token } = record.value;
    const sharedRecord = record.stored({ user, guest, token });
    host.setAbilities({ list: true, listVersion: Date.now(), serverId: requestId, sharedRecord });
  }

  observe(topic: string): void {
    const { host, settings, requestId, signal } = this.context;
    // The server publishes no conversation as added, so its first message is the only sign of it.
    const [, id] = /^(?:messages|archived_conversations)\/([^/]+)\/clientadded$/.exec(topic) ?? [];
    const isNews = id && id !== requestId;
    if (!isNews || this.#isSettling || !hasList(settings)) return;
    this.#isSettling = true;
    void pause(SETTLE_MS, signal).then(() => {
      this.#isSettling = false;
      if (!signal.aborted) host.setAbilities({ listVersion: Date.now() });
    });
  }
}
