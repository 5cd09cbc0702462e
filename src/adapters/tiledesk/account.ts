import { Field } from '../../dialects/field.js';
import type { AdapterHost, AdapterSettings } from '../../model/adapter.js';
import { Fault } from '../../model/fault.js';
import { randomId } from '../../model/id.js';
import { causeOf } from '../../model/json.js';
import { recall, remember } from './memo.js';
import { readProject, type Project } from './project.js';
import { call, isId, locate, type Addresses, type Call } from './server.js';
import { subjectOf, withPrefix } from './token.js';

/** A visitor who is signed in, and the conversation that is theirs. */
export interface Account {
  readonly addresses: Addresses;
  readonly projectId: string;
  readonly project: Project;
  readonly user: string;
  readonly name?: string;
  readonly email?: string;
  /** Whom the page's token named, when it gave one. */
  readonly subject?: string;
  readonly token: string;
  readonly chatToken: string;
  readonly request: string;
  /** Calls a path under the project. */
  api(method: Call['method'], path: string, body: Call['body']): Promise<unknown>;
  /** Reads a list under the visitor's part of the chat server. */
  list(path: string): Promise<Field[]>;
}

/** For each conversation that this page has held, ours. Starting over must not lead back to it. */
const held = new Map<string, string>();

export async function pageToken(settings: AdapterSettings): Promise<string | undefined> {
  try {
    const token = await settings.token();
    return token && withPrefix(token);
  } catch (error) {
    throw new Fault('denied', `The token failed: ${causeOf(error)}`);
  }
}

/** A visitor known to the site carries on from any device. */
function findOpen(host: AdapterHost, prefix: string, open: Field[]): string | undefined {
  const time = (item: Field): number => item.get('timestamp').number() ?? 0;
  const newest = open
    .sort((a, b) => time(b) - time(a))
    .map((item) => item.get('conversWith', 'key').text())
    .find((id) => isId(id) && id.startsWith(prefix));
  const wasLeft = newest && (held.get(newest) ?? host.conversationId) !== host.conversationId;
  return wasLeft ? undefined : newest;
}

export async function signIn(
  host: AdapterHost,
  settings: AdapterSettings,
  projectId: string,
  signal: AbortSignal,
): Promise<Account> {
  const [addresses, given] = await Promise.all([
    locate(settings.endpoint, signal),
    pageToken(settings),
  ]);
  const post = (path: string, options: Call): ReturnType<typeof call> =>
    call(addresses.api + path, { method: 'POST', signal, ...options });

  async function authenticate(): Promise<{ answer: Field; guest: boolean }> {
    const memo = recall(host);
    const token = given ?? memo.token;
    const guest = !given && memo.guest !== false;
    try {
      if (token)
        return { answer: new Field(await post('auth/signinWithCustomToken', { token })), guest };
    } catch (error) {
      // A guest whose token has lapsed becomes a new guest. Anyone else has to sign in again.
      if (!guest || (error as Fault).code !== 'denied') throw error;
    }
    const body = { id_project: projectId };
    return { answer: new Field(await post('auth/signinAnonymously', { body })), guest };
  }

  // The project first, or a wrong id would leave a new guest behind at each attempt.
  const project = await readProject(addresses.api + projectId, settings.lang, signal);
  const { answer, guest } = await authenticate();
  const person = answer.get('user');
  const user = person.get('_id', 'id').value;
  const token = answer.get('token').text();
  if (!token || !isId(user)) throw new Fault('server', 'Tiledesk signed in no user');
  remember(host, { user, token, guest }, recall(host).user === user ? undefined : {});

  const { token: chatToken } = await post('chat21/native/auth/createCustomToken', {
    token,
    body: {},
  });
  if (typeof chatToken !== 'string') throw new Fault('server', 'Tiledesk gave no chat token');
  const list: Account['list'] = async (path) => {
    const url = `${addresses.chat}${addresses.app}/${user}/${path}`;
    return new Field((await call(url, { token: chatToken, signal })).result).items(1000);
  };

  const prefix = `support-group-${projectId}-`;
  const named = settings.option('conversation');
  let { request } = recall(host);
  if (!request || (named && named !== request)) {
    const open = named ?? (!guest && findOpen(host, prefix, await list('conversations')));
    request = open || prefix + randomId();
    const found = open && { begun: true, opened: true, adopted: true };
    remember(host, { user, token, guest, request, ...found }, {});
  }
  held.set(request, host.conversationId);

  const names = [person.get('firstname').text(), person.get('lastname').text()];
  return {
    ...{ addresses, projectId, project, user, token, chatToken, request, list },
    subject: given && subjectOf(given),
    name: (!guest && names.join(' ').trim()) || undefined,
    email: guest ? undefined : person.get('email').text(),
    api: (method, path, body) => post(`${projectId}/${path}`, { method, token, body }),
  };
}
