import type { Field } from '../../dialects/field.js';
import type { AdapterHost, AdapterSettings } from '../../model/adapter.js';
import { randomId } from '../../model/id.js';
import type { Account } from './account.js';
import { hasList } from './list-watcher.js';
import type { TiledeskRecord } from './record.js';
import { isId } from './server.js';

const prefixOf = ({ project }: Account): string => `support-group-${project.id}-`;

export const isOfProject = (id: string | undefined, account: Account): id is string =>
  isId(id) && id.startsWith(prefixOf(account));

/** The visitor's newest open conversation. */
async function findOpenConversation(account: Account): Promise<string | undefined> {
  const time = (row: Field): number => row.get('timestamp').number() ?? 0;
  return (await account.list('conversations'))
    .sort((a, b) => time(b) - time(a))
    .map((row) => row.get('conversWith', 'key').text())
    .find((id) => isOfProject(id, account));
}

/** The conversation that began elsewhere, if this is to be one. With a list, the visitor picks it. */
async function findExisting(
  host: AdapterHost,
  settings: AdapterSettings,
  account: Account,
): Promise<string | undefined> {
  const named = settings.option('conversation');
  if (hasList(settings))
    return isOfProject(host.conversationId, account) ? host.conversationId : named;
  const wantsNew = account.isGuest || host.askedForNew || settings.flag('start-afresh');
  return named ?? (wantsNew ? undefined : findOpenConversation(account));
}

/**
 * The server's id for the conversation, which Tiledesk calls a request: the one that the owner
 * named, the stored one, a signed-in visitor's from another device, or else a new one.
 */
export async function chooseRequestId(
  host: AdapterHost,
  settings: AdapterSettings,
  record: TiledeskRecord,
  account: Account,
): Promise<string> {
  const named = settings.option('conversation');
  const { user, guest, token, begun } = record.value;
  let { request } = record.value;
  // With a list, the `conversation` attribute never replaces a conversation that has begun.
  const isReplaced = named && named !== request && !(begun && hasList(settings));
  if (!request || isReplaced) {
    const existing = await findExisting(host, settings, account);
    request = existing ?? prefixOf(account) + randomId();
    const adoption = existing && { begun: true, opened: true, adopted: true };
    record.replace({ user, guest, token, request, ...adoption });
  }
  return request;
}
