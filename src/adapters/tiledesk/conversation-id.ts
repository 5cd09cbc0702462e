import type { Field } from '../../dialects/field.js';
import type { AdapterHost, AdapterSettings } from '../../model/adapter.js';
import { randomId } from '../../model/id.js';
import type { Account } from './account.js';
import type { TiledeskRecord } from './record.js';
import { isId } from './server.js';

/** Our id for each of the server's conversations that this page has shown. */
const shownOnPage = new Map<string, string>();

const prefixOf = ({ project }: Account): string => `support-group-${project.id}-`;

/** The visitor's newest open conversation, unless they have just left it by starting over. */
async function findOpenConversation(
  host: AdapterHost,
  account: Account,
): Promise<string | undefined> {
  const time = (row: Field): number => row.get('timestamp').number() ?? 0;
  const newest = (await account.list('conversations'))
    .sort((a, b) => time(b) - time(a))
    .map((row) => row.get('conversWith', 'key').text())
    .find((id) => isId(id) && id.startsWith(prefixOf(account)));
  const shownAs = newest && shownOnPage.get(newest);
  return shownAs && shownAs !== host.conversationId ? undefined : newest;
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
  const { user, guest, token } = record.value;
  let { request } = record.value;
  if (!request || (named && named !== request)) {
    const existing = named || (!account.isGuest && (await findOpenConversation(host, account)));
    request = existing || prefixOf(account) + randomId();
    const adoption = existing && { begun: true, opened: true, adopted: true };
    record.replace({ user, guest, token, request, ...adoption });
  }
  shownOnPage.set(request, host.conversationId);
  return request;
}
