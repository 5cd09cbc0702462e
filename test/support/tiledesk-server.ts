import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { extname } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { Aedes } from 'aedes';
import { createWebSocketStream, WebSocketServer } from 'ws';

export const PROJECT = '65f0aa11bb22cc33dd44ee55';

/** A token as a site signs it, with a signature that only the stand-in would accept. */
export const siteToken = (claims: object, signature = 'good') =>
  ['{"alg":"HS256"}', JSON.stringify(claims), signature]
    .map((part) => Buffer.from(part).toString('base64url'))
    .join('.');

const notice = (key: string, subtype: string, parameters?: object) => ({
  sender: 'system',
  sender_fullname: 'System',
  text: key,
  attributes: { subtype, messagelabel: { key, parameters } },
});

/** The server's own messages. */
export const notices = {
  created: notice('GROUP_CREATED', 'info', { creator: '100-APIADMIN' }),
  /** Only agents have names. Anyone else's full name is their id. */
  joined: (member_id: string, firstname = '') =>
    notice('MEMBER_JOINED_GROUP', 'info', {
      member_id,
      firstname,
      fullname: firstname || member_id,
    }),
  left: (member_id: string) => notice('MEMBER_LEFT_GROUP', 'info', { member_id }),
  closed: notice('CHAT_CLOSED', 'info/support'),
  reopened: notice('CHAT_REOPENED', 'info/support'),
  banned: notice('USER_BANNED', 'info'),
};

const UPLOAD_BYTES = 1_024_000;
const TYPE_OF_EXTENSION = { '.jpg': 'image/jpeg', '.m4a': 'audio/mp4', '.webm': 'video/webm' };

/** An answer other than 200. */
class Status {
  constructor(
    readonly code: number,
    readonly body: object = { success: false },
  ) {}
}

function uploadRefusal(file: File, allowed = '.jpg,.jpeg,.png,.gif,.pdf,.txt') {
  const extension = extname(file.name).toLowerCase();
  const expected = TYPE_OF_EXTENSION[extension] ?? file.type;
  const refuse = (code: number, error: string) => new Status(code, { success: false, error });
  if (allowed !== '*/*' && !allowed.includes(extension)) {
    return refuse(403, `File extension ${extension} is not allowed`);
  }
  if ((allowed !== '*/*' && file.type !== expected) || file.type === 'audio/mp4') {
    return refuse(403, 'File content does not match mimetype');
  }
  return file.size > UPLOAD_BYTES ? refuse(413, 'File too large') : undefined;
}

/**
 * Stands in for a self-hosted Tiledesk: a real MQTT broker, and the REST routes that the vendor's
 * widget calls, answering as server 2.19.16 does under `npm run test:real`. Its bot greets, and
 * answers each text with `echo: <text>`.
 */
export async function startTiledesk() {
  const state = {
    widget: {} as Record<string, unknown>,
    departments: [{ _id: 'main', name: 'Default', default: true, hasBot: true }] as object[],
    labels: {} as Record<string, string>,
    /** A status to answer with, by the end of a path. */
    failing: {} as Record<string, number>,
    /** What follows the visitor's own join when an event opens a conversation. */
    opening: [
      { sender: 'system', text: '/start', attributes: { subtype: 'info' } },
      notices.joined('bot_1'),
      { text: 'Welcome to Fernhill' },
    ] as object[],
    /** The time between accepting a request for a conversation and taking messages for it. */
    creating: (): Promise<unknown> => sleep(20),
    /** Tokens whose time is up. */
    expired: new Set<string>(),
    reply: (body): object | undefined =>
      body.attributes.subtype ? undefined : { text: `echo: ${body.text}` },
    calls: [] as { method: string; path: string; token?: string; body }[],
    published: [] as { topic: string; body }[],
    /** Each conversation's owner and messages, oldest first. */
    requests: new Map<
      string,
      { user: string; starting?: boolean; closed?: boolean; messages: Record<string, unknown>[] }
    >(),
    /** Each user who has signed in, by their token. */
    users: new Map<string, { _id: string }>(),
    /** The visitor's messages that reached the server, which the broker's echo does not prove. */
    taken: [] as ReturnType<typeof JSON.parse>[],
  };
  const files = new Map<string, File>();
  const bannedUsers: { id: string }[] = [];
  const bot = { sender: '1', sender_fullname: 'Fern' };
  let count = 0;

  const broker = await Aedes.createBroker({
    authenticate(client, username, password, done) {
      const [kind, user] = String(password).split(/:(.*)/);
      Object.assign(client, { user });
      done(null, username === 'JWT' && kind === 'chat');
    },
    authorizeSubscribe(client, wanted, done) {
      done(null, wanted.topic === `apps/tilechat/users/${client['user']}/#` ? wanted : null);
    },
    authorizePublish(client, { topic, payload }, done) {
      const [, outgoing, user, path = ''] =
        /^apps\/tilechat\/(outgoing\/)?users\/([^/]+)\/(.*)/.exec(topic) ?? [];
      if (!user || user !== client?.['user']) return done(new Error('not this user’s topic'));
      const body = JSON.parse(String(payload));
      state.published.push({ topic: path, body });
      done(null);
      if (!outgoing) return;
      const id = path.split('/')[1]!;
      if (!state.requests.has(id)) void create(id, user, [notices.joined('bot_1')], body);
      else if (state.requests.get(id)!.starting) push({ ...body, sender: user }, id);
      else take(body, id);
    },
  });

  function take(body, id: string) {
    state.taken.push(body);
    push({ ...body, sender: state.requests.get(id)!.user }, id);
    const reply = state.reply(body);
    if (reply) push(reply, id);
  }

  /** `first` is the message that creates the conversation, when no event does. */
  async function create(id: string, user: string, following: object[], first?: object) {
    const request = { user, starting: true, messages: [] };
    const announced = [notices.created, notices.joined('system'), notices.joined(user)];
    const welcome = { sender: user, text: 'welcome', attributes: { subtype: 'info' } };
    state.requests.set(id, request);
    for (const message of first ? announced : [...announced, welcome]) push(message, id);
    await state.creating();
    request.starting = false;
    for (const message of following) push(message, id);
    if (first) take(first, id);
  }

  const newest = () => [...state.requests.keys()].at(-1)!;

  function publish(topic: string, body: unknown, id = newest()) {
    const full = `apps/tilechat/users/${state.requests.get(id)!.user}/${topic.replace('$', id)}`;
    const payload = typeof body === 'string' ? body : JSON.stringify(body);
    broker.publish(
      { cmd: 'publish', topic: full, payload, qos: 0, dup: false, retain: false },
      () => {},
    );
  }

  /** Stores a message, the bot's unless it names a sender, and publishes it. */
  function push(message: object, id = newest()) {
    const stamps = { message_id: `m${++count}`, timestamp: 1_800_000_000_000 + count, status: 150 };
    const stored = { ...bot, type: 'text', ...message, ...stamps, recipient: id };
    state.requests.get(id)!.messages.push(stored);
    publish('messages/$/clientadded', stored, id);
    return stored;
  }

  function end(id = newest()) {
    state.requests.get(id)!.closed = true;
    publish('conversations/$/clientdeleted', {}, id);
    push(notices.closed, id);
  }

  /** An agent begins a conversation with the newest one's visitor. Returns its id. */
  function begin(message: object) {
    const { user } = state.requests.get(newest())!;
    const id = `support-group-${PROJECT}-agent${++count}`;
    state.requests.set(id, { user, starting: false, messages: [] });
    push(message, id);
    return id;
  }

  /** Bans the newest conversation's visitor. The broker still takes their messages. */
  function ban() {
    bannedUsers.push({ id: state.requests.get(newest())!.user });
    publish('messages/system/clientadded', { ...notices.banned, message_id: `m${++count}` });
  }

  function signedIn(user: { _id: string }, token = `JWT tiledesk-${user._id}`) {
    state.users.set(token, user);
    return { success: true, token, user };
  }

  /** A site's token is good without a sign-in, and the server gives no other in its place. */
  function userOf(token = '') {
    if (state.expired.has(token.slice('JWT '.length))) return undefined;
    const [, claims = '', signature] = token
      .split('.')
      .map((part) => Buffer.from(part, 'base64url').toString());
    const isSigned = token.startsWith('JWT ') && signature === 'good';
    return isSigned ? JSON.parse(claims) : state.users.get(token);
  }

  /** A conversation as the chat API lists it. */
  function rowOf(conversWith: string, last = {} as ReturnType<typeof JSON.parse>) {
    const { timestamp, sender, sender_fullname, attributes, text: last_message_text } = last;
    // Also after the user's own message.
    const is_new = true;
    return {
      conversWith,
      timestamp,
      sender,
      sender_fullname,
      attributes,
      last_message_text,
      is_new,
    };
  }

  function chatApi(reader: string, archived: boolean, id: string | undefined, token?: string) {
    // The real one compares the path's text with the token's id, and a number never equals it.
    const isNumber = [...state.users.values()].some(({ _id }) => Object.is(_id, Number(reader)));
    if (token !== `chat:${reader}` || (id && isNumber)) return new Status(401);
    const own = [...state.requests].filter(([, request]) => request.user === reader);
    const result = id
      ? (own.find(([key]) => key === id)?.[1].messages ?? []).slice(-200).reverse()
      : own.flatMap(([conversWith, { closed, messages }]) =>
          !!closed === archived ? rowOf(conversWith, messages.at(-1)) : [],
        );
    return { success: true, result };
  }

  function projectApi(line: string, user: string, body): object {
    if (bannedUsers.some(({ id }) => id === user)) return new Status(401);
    if (line === 'POST events') {
      void create(body.attributes.request_id, user, state.opening);
      return {};
    }
    if (line === 'POST files/chat') {
      const filename = `uploads/users/${user}/${body.name}`;
      files.set(filename, body);
      const allowed = state.widget.allowedUploadExtentions as string | undefined;
      return uploadRefusal(body, allowed) ?? new Status(201, { filename });
    }
    const [, method, id = '', action] = /^(\w+) requests\/(.+)\/(\w+)$/.exec(line) ?? [];
    if (`${method} ${action}` === 'POST messages') {
      const { senderFullname: sender_fullname, ...rest } = body;
      const message = { ...rest, sender_fullname };
      const joined = notices.joined('bot_1');
      if (state.requests.has(id)) take(message, id);
      else if (!body.preflight) void create(id, user, [joined], message);
      else void create(id, user, [joined, { text: `intent: ${body.text}` }], message);
      return {};
    }
    if (!state.requests.has(id)) return new Status(404);
    if (`${method} ${action}` === 'PUT closeg') return (end(id), {});
    return `${method} ${action}` === 'PATCH rating' ? {} : new Status(404);
  }

  function route(method: string, path: string, token: string | undefined, body): object {
    const line = `${method} ${path}`;
    const project = `/api/${PROJECT}/`;
    const user = userOf(token);
    if (line === `GET ${project}widgets`) {
      return {
        project: { name: 'Fernhill', widget: state.widget, bannedUsers },
        departments: state.departments,
        ip: '203.0.113.7, 10.0.0.1',
      };
    }
    if (line.endsWith('/widgets')) return new Status(500);
    if (line.startsWith(`GET ${project}labels/`)) return state.labels;
    if (line === 'POST /api/auth/signinAnonymously' && body.id_project === PROJECT) {
      return signedIn({ _id: `guest-${++count}`, firstname: `guest#${count}` } as never);
    }
    const [, reader, archived, id] =
      /^GET \/chatapi\/api\/tilechat\/([^/]+)\/(archived_)?conversations(?:\/(.+)\/messages)?$/.exec(
        line,
      ) ?? [];
    if (reader) return chatApi(decodeURIComponent(reader), !!archived, id, token);
    if (!user) return new Status(401);
    if (line === 'POST /api/auth/signinWithCustomToken') return signedIn(user, token);
    if (line === 'POST /api/chat21/native/auth/createCustomToken') {
      return { userid: user._id, token: `chat:${user._id}` };
    }
    if (!path.startsWith(project)) return new Status(404);
    return projectApi(`${method} ${path.slice(project.length)}`, String(user._id), body);
  }

  const server = createServer(async (request, response) => {
    const { pathname: path, searchParams } = new URL(request.url!, 'http://tiledesk.test');
    const { authorization: token, 'content-type': type = '' } = request.headers;
    const method = request.method!;
    response.setHeader('access-control-allow-origin', '*');
    response.setHeader('access-control-allow-headers', 'authorization, content-type');
    response.setHeader('access-control-allow-methods', 'GET, POST, PUT, PATCH');
    if (method === 'OPTIONS') return response.writeHead(204).end();
    const file = files.get(searchParams.get('path')!);
    if (file)
      return response
        .writeHead(200, { 'content-type': file.type })
        .end(Buffer.from(await file.arrayBuffer()));

    // A page that closes breaks its request off.
    const bytes = await buffer(request).catch(() => undefined);
    if (!bytes) return;
    const sent = new Response(new Uint8Array(bytes), {
      headers: { 'content-type': type },
    });
    const body = type.includes('json')
      ? await sent.json()
      : type && (await sent.formData()).get('file');
    state.calls.push({ method, path, token, body });
    const failure = Object.entries(state.failing).find(([end]) => path.endsWith(end))?.[1];
    const answer = failure ? new Status(failure) : route(method, path, token, body);
    const { code, body: json } = answer instanceof Status ? answer : new Status(200, answer);
    response.writeHead(code, { 'content-type': 'application/json' }).end(JSON.stringify(json));
  });
  const sockets = new WebSocketServer({ server, path: '/mqws/ws' });
  sockets.on('connection', (socket, request) =>
    broker.handle(createWebSocketStream(socket), request),
  );
  await once(server.listen(0, '127.0.0.1'), 'listening');

  const drop = () => sockets.clients.forEach((socket) => socket.terminate());
  const sent = () => state.taken.filter(({ preflight }) => !preflight);
  return Object.assign(state, {
    endpoint: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    options: { project: PROJECT },
    push,
    publish,
    end,
    begin,
    ban,
    unban: () => void bannedUsers.pop(),
    drop,
    sent,
    heard: () => sent().map(({ text }) => text),
    /** The calls whose path ends so. */
    called: (ending: string) => state.calls.filter(({ path }) => path.endsWith(ending)),
    async close() {
      const closed = new Promise((resolve) => server.close(resolve));
      drop();
      server.closeAllConnections();
      await Promise.all([closed, new Promise<void>((resolve) => broker.close(resolve))]);
    },
  });
}

export type TiledeskServer = Awaited<ReturnType<typeof startTiledesk>>;
