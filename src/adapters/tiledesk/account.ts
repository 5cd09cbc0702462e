import { Field } from '../../dialects/field.js';
import type { AdapterSettings } from '../../model/adapter.js';
import { Fault } from '../../model/fault.js';
import { causeOf } from '../../model/json.js';
import { readProject, type Project } from './project.js';
import type { TiledeskRecord } from './record.js';
import { call, locate, type Addresses, type Call } from './server.js';
import { claimedUser, withPrefix } from './token.js';

/** The chat API returns at most 200. */
const MOST_ROWS = 1000;

/** A visitor who is signed in to a project. */
export interface Account {
  readonly addresses: Addresses;
  readonly project: Project;
  readonly user: string;
  readonly isGuest: boolean;
  /** The chat API refuses such a user their own history. */
  readonly hasNumericId: boolean;
  readonly name?: string;
  readonly email?: string;
  /** For the broker and the chat API. It is never stored. */
  readonly chatToken: string;
  /** Whether a page with this token, or with none, is this visitor's. */
  matches(pageToken: string | undefined): boolean;
  /** The token for one request. Rejects when the page now has another visitor. */
  token(): Promise<string>;
  /** Calls a path under the project. */
  api(method: Call['method'], path: string, body: Call['body']): Promise<unknown>;
  /** Reads a list under the visitor's part of the chat API, such as `conversations`. */
  list(path: string): Promise<Field[]>;
}

/** A signed-in visitor's conversation is stored here, and the page has not given their token. */
export class MissingToken extends Fault {
  constructor() {
    super('denied', 'This conversation is a signed-in visitor’s: set token, or call reset()');
  }
}

export async function readPageToken(settings: AdapterSettings): Promise<string | undefined> {
  try {
    const token = await settings.token();
    return token ? withPrefix(token) : undefined;
  } catch (error) {
    throw new Fault('denied', `The token failed: ${causeOf(error)}`);
  }
}

/** The id becomes part of MQTT topics. With a dot in it, the broker takes messages and drops them. */
function checkUserId(user: string): void {
  const [character] = /[./+#%\p{Cc}]/u.exec(user) ?? [];
  if (!character) return;
  const cause = `Tiledesk’s broker cannot serve a user id with ${JSON.stringify(character)} in it`;
  throw new Fault('denied', `${cause}. Sign the token with another _id`);
}

/** Resolves to the server's answer, which has `user` and `token`. */
async function authenticate(
  api: string,
  projectId: string,
  tokens: { page?: string; guest?: string },
  signal: AbortSignal,
): Promise<Field> {
  const post = async (path: string, options: Call): Promise<Field> =>
    new Field(await call(`${api}auth/${path}`, { method: 'POST', signal, ...options }));
  const token = tokens.page ?? tokens.guest;
  try {
    if (token) return await post('signinWithCustomToken', { token });
  } catch (error) {
    // A guest whose token has lapsed becomes a new guest. Anyone else has to sign in again.
    if (tokens.page || (error as Fault).code !== 'denied') throw error;
  }
  return post('signinAnonymously', { body: { id_project: projectId } });
}

/** Signs in with the page's token, or else as a guest. Another user's record is emptied. */
export async function signIn(
  settings: AdapterSettings,
  record: TiledeskRecord,
  projectId: string,
  signal: AbortSignal,
): Promise<Account> {
  const pageToken = await readPageToken(settings);
  const isGuest = !pageToken;
  if (isGuest && record.value.guest === false) throw new MissingToken();
  const addresses = await locate(settings.endpoint, signal);
  // The project first, or a wrong id would leave a new guest behind at each attempt.
  const project = await readProject(addresses.api, projectId, settings.lang, signal);
  const tokens = { page: pageToken, guest: record.value.token };
  const answer = await authenticate(addresses.api, projectId, tokens, signal);

  const person = answer.get('user');
  const id = person.get('_id', 'id');
  const user = id.text();
  const issued = answer.get('token').text();
  if (!issued || !user) throw new Fault('server', 'Tiledesk signed in no user');
  checkUserId(user);
  // For a signed-in visitor, the server answers with the page's own token.
  const guestToken = isGuest ? issued : undefined;
  if (record.value.user !== user) record.replace({ user, guest: isGuest, token: guestToken });

  const { token: chatToken } = await call(`${addresses.api}chat21/native/auth/createCustomToken`, {
    method: 'POST',
    token: issued,
    body: {},
    signal,
  });
  if (typeof chatToken !== 'string') throw new Fault('server', 'Tiledesk gave no chat token');

  const claimed = pageToken && claimedUser(pageToken);
  const names = [person.get('firstname').text(), person.get('lastname').text()];
  const account: Account = {
    addresses,
    project,
    user,
    isGuest,
    chatToken,
    hasNumericId: typeof id.value === 'number',
    name: (!isGuest && names.join(' ').trim()) || undefined,
    email: isGuest ? undefined : person.get('email').text(),
    matches: (token) => (token && claimedUser(token)) === claimed,
    async token() {
      const current = await readPageToken(settings);
      const token = account.matches(current) && (current ?? guestToken);
      if (!token) throw new Fault('denied', 'The page’s token is now another visitor’s');
      return token;
    },
    api: async (method, path, body) =>
      call(`${addresses.api}${projectId}/${path}`, {
        method,
        body,
        signal,
        token: await account.token(),
      }),
    async list(path) {
      const url = `${addresses.chat}${addresses.app}/${encodeURIComponent(user)}/${path}`;
      return new Field((await call(url, { token: chatToken, signal })).result).items(MOST_ROWS);
    },
  };
  return account;
}
