import type { Json } from '../../model/json.js';
import type { Store } from '../store/store.js';
import { historyOf } from './pages.js';

/** All that the relay keeps of one user. Times are ISO 8601. */
export interface UserExport {
  readonly format: 1;
  readonly user: string;
  /** The newest first. */
  readonly conversations: readonly {
    readonly id: string;
    readonly title?: string;
    readonly changed: string;
    readonly ended: boolean;
    /** Frames of the plain wire. The user's own have `"control":"visitor"`. */
    readonly messages: readonly { readonly time: string; readonly payload: Json }[];
    /** What the bot kept with `conversation.set`. */
    readonly values: Readonly<Record<string, Json>>;
    /** Each is served at `path` below the relay's address. */
    readonly files: readonly {
      readonly path: string;
      readonly type: string;
      readonly size: number;
    }[];
  }[];
}

const all = 2 ** 31;
const parse = (json: string): Json => JSON.parse(json) as Json;
const iso = (time: number): string => new Date(time).toISOString();

export async function exportUser(store: Store, user: string): Promise<UserExport> {
  const conversations: UserExport['conversations'][number][] = [];
  for (const { id, title, time, ended = false } of await store.conversationsOf(user, all)) {
    const [log, values, files] = await Promise.all([
      store.read(id),
      store.values(id),
      store.filesOf(id),
    ]);
    const items = historyOf(log, { keepReplaced: true });
    conversations.push({
      id,
      title,
      changed: iso(time),
      ended,
      messages: items.map((item) => ({ time: iso(item.time), payload: parse(item.frame) })),
      values: Object.fromEntries(Object.entries(values).map(([key, value]) => [key, parse(value)])),
      files: files.map(({ id, type, size }) => ({ path: `/chat/files/${id}/file`, type, size })),
    });
  }
  return { format: 1, user, conversations };
}

/** Resolves to the number of conversations that were deleted. */
export async function deleteUser(store: Store, user: string): Promise<number> {
  const conversations = await store.conversationsOf(user, all);
  await Promise.all(conversations.map(({ id }) => store.remove(id)));
  await store.purge();
  return conversations.length;
}

/** The owner's commands on one user's data, by name. */
export const userTasks = { 'export-user': exportUser, 'delete-user': deleteUser };
