import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { buffer } from 'node:stream/consumers';
import { Aedes } from 'aedes';
import { createWebSocketStream, WebSocketServer } from 'ws';

export const PROJECT = '65f0aa11bb22cc33dd44ee55';

/** A token as a site signs it, with a signature that only the stand-in would accept. */
export const siteToken = (claims: object, signature = 'good') =>
  ['{"alg":"HS256"}', JSON.stringify(claims), signature]
    .map((part) => Buffer.from(part).toString('base64url'))
    .join('.');

const staff = (key: string, parameters = {}) => ({
  sender: 'system',
  text: key,
  attributes: { subtype: 'info/support', messagelabel: { key, parameters } },
});

/** The server's own messages. */
export const news = {
  joined: (member_id: string, firstname?: string) =>
    staff('MEMBER_JOINED_GROUP', { member_id, firstname }),
  left: (member_id: string) => staff('MEMBER_LEFT_GROUP', { member_id }),
  closed: staff('CHAT_CLOSED'),
  reopened: staff('CHAT_REOPENED'),
  banned: staff('USER_BANNED'),
};

/**
 * Stands in for a self-hosted Tiledesk: a real MQTT broker, and the REST routes that the vendor's
 * widget calls. Its bot greets, and answers each text with `echo: <text>`.
 */
export async function startTiledesk() {
  const state = {
    widget: {} as Record<string, unknown>,
    departments: [{ _id: 'main', name: 'Default', default: true, hasBot: true }] as object[],
    labels: {} as Record<string, string>,
    /** A status to answer with, by the end of a path. */
    failing: {} as Record<string, number>,
    reply: (body): object | undefined =>
      body.attributes.subtype ? undefined : { text: `echo: ${body.text}` },
    calls: [] as { method: string; path: string; token?: string; body }[],
    published: [] as { topic: string; body }[],
    /** Each conversation's owner and messages, oldest first. */
    requests: new Map<
      string,
      { user: string; closed?: boolean; messages: Record<string, unknown>[] }
    >(),
    /** Each user by their Tiledesk token. */
    users: new Map<string, { _id: string }>(),
  };
  const files = new Map<string, File>();
  const bot = { sender: 'bot_1', sender_fullname: 'Fern' };
  let count = 0;

  const broker = await Aedes.createBroker({
    authenticate(client, username, password, done) {
      const [kind, user] = String(password).split(':');
      Object.assign(client, { user });
      done(null, username === 'JWT' && kind === 'chat');
    },
    authorizeSubscribe(client, wanted, done) {
      done(null, wanted.topic === `apps/tilechat/users/${client['user']}/#` ? wanted : null);
    },
    authorizePublish(client, { topic, payload }, done) {
      const own = new RegExp(`^apps/tilechat/(outgoing/)?users/${client?.['user']}/(.*)`).exec(
        topic,
      );
      if (!own) return done(new Error('not this user’s topic'));
      const body = JSON.parse(String(payload));
      state.published.push({ topic: own[2]!, body });
      done(null);
      if (!own[1]) return;
      const id = open(own[2]!.split('/')[1]!, client!['user']);
      push({ ...body, sender: client!['user'] }, id);
      const reply = state.reply(body);
      if (reply) push(reply, id);
    },
  });

  function open(id: string, user: string) {
    if (!state.requests.has(id)) state.requests.set(id, { user, messages: [] });
    return id;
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
    push(news.closed, id);
    publish('conversations/$/clientdeleted', {}, id);
  }

  function signedIn(user: { _id: string }) {
    const token = `JWT tiledesk-${user._id}`;
    state.users.set(token, user);
    return { success: true, token, user };
  }

  function customUser(token = '') {
    const [, claims = '', signature = ''] = token
      .split('.')
      .map((part) => atob(part.replace(/-/g, '+').replace(/_/g, '/')));
    return token.startsWith('JWT ') && signature === 'good' ? JSON.parse(claims) : undefined;
  }

  /** The JSON to answer with, or a status. */
  async function route(line: string, token: string | undefined, body): Promise<object | number> {
    const project = `/api/${PROJECT}`;
    const user = state.users.get(token ?? '');
    if (line === `GET ${project}/widgets`) {
      return {
        project: { name: 'Fernhill', widget: state.widget },
        departments: state.departments,
      };
    }
    if (line.endsWith('/widgets')) return 500;
    if (line.startsWith(`GET ${project}/labels/`)) return state.labels;
    if (line === 'POST /api/auth/signinAnonymously' && body.id_project === PROJECT) {
      return signedIn({ _id: `guest-${++count}`, firstname: 'Guest' } as never);
    }
    if (line === 'POST /api/auth/signinWithCustomToken') {
      const found = user ?? (token?.includes('.') && customUser(token));
      return found ? signedIn(found) : 401;
    }
    const [, reader, id] =
      /^GET \/chatapi\/api\/tilechat\/(.+)\/conversations(?:\/(.+)\/messages)?$/.exec(line) ?? [];
    if (reader) {
      if (token !== `chat:${reader}`) return 401;
      const own = [...state.requests].filter(([, request]) => request.user === reader);
      const result = id
        ? (own.find(([key]) => key === id)?.[1].messages ?? []).slice(-200).reverse()
        : own.flatMap(([conversWith, { closed, messages }]) =>
            closed ? [] : { conversWith, timestamp: messages.at(-1)?.timestamp },
          );
      return { success: true, result };
    }

    if (!user) return 401;
    if (line === 'POST /api/chat21/native/auth/createCustomToken') {
      return { userid: user._id, token: `chat:${user._id}` };
    }
    if (line === `POST ${project}/events`) {
      return push({ text: 'Welcome to Fernhill' }, open(body.attributes.request_id, user._id));
    }
    if (line === `POST ${project}/files/chat`) {
      const filename = `uploads/users/${user._id}/${body.name}`;
      files.set(filename, body);
      return { filename };
    }
    const [, method, request, action] =
      /^(\w+) \/api\/\w+\/requests\/(.+)\/(\w+)$/.exec(line) ?? [];
    if (`${method} ${action}` === 'POST messages') {
      push({ ...body, sender: user._id }, open(request!, user._id));
      return push({ text: `intent: ${body.text}` }, request);
    }
    if (!state.requests.has(request!)) return 404;
    if (`${method} ${action}` === 'PUT closeg') return (end(request), {});
    return `${method} ${action}` === 'PATCH rating' ? {} : 404;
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

    const sent = new Response(new Uint8Array(await buffer(request)), {
      headers: { 'content-type': type },
    });
    const body = type.includes('json')
      ? await sent.json()
      : type && (await sent.formData()).get('file');
    state.calls.push({ method, path, token, body });
    const failure = Object.entries(state.failing).find(([end]) => path.endsWith(end))?.[1];
    const answer = failure ?? (await route(`${method} ${path}`, token, body));
    response.writeHead(typeof answer === 'number' ? answer : 200, {
      'content-type': 'application/json',
    });
    response.end(JSON.stringify(typeof answer === 'number' ? { success: false } : answer));
  });
  const sockets = new WebSocketServer({ server, path: '/mqws/ws' });
  sockets.on('connection', (socket, request) =>
    broker.handle(createWebSocketStream(socket), request),
  );
  await once(server.listen(0, '127.0.0.1'), 'listening');

  const drop = () => sockets.clients.forEach((socket) => socket.terminate());
  const sent = () =>
    state.published.flatMap(({ topic, body }) => (topic.endsWith('/outgoing') ? body : []));
  return Object.assign(state, {
    endpoint: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    options: { project: PROJECT },
    push,
    publish,
    end,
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
