import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { createParser } from 'eventsource-parser';
import { onTestFinished } from 'vitest';
import { WebSocket } from 'ws';
import { createChatServer, type ChatServerOptions } from '../../src/server/index.js';

/** A relay on a loopback port, closed when the test ends. `logs` holds what it logged. */
export async function startRelay(options: ChatServerOptions) {
  const logs = [];
  const chat = createChatServer({ log: (entry) => logs.push(entry), stopSeconds: 0, ...options });
  onTestFinished(() => chat.close());
  const url = await chat.listen(0);
  return { chat, url, logs, visit: (visit?: Visit) => visitOverSocket(url, visit) };
}

/** A loopback HTTP server that stands for a bot. `calls` holds each request with its body. */
export async function startBot(answer: (call, response: ServerResponse) => unknown) {
  const calls = [];
  const server = createServer(async (request: IncomingMessage, response) => {
    // A relay that closes breaks its request off.
    const chunks = await request.toArray().catch(() => undefined);
    if (!chunks) return;
    const text = Buffer.concat(chunks).toString();
    const { url, method, headers } = request;
    const call = { url, method, headers, json: text ? JSON.parse(text) : undefined };
    calls.push(call);
    await answer(call, response);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const close = () => {
    server.closeAllConnections();
    return new Promise<void>((resolve) => server.close(() => resolve()));
  };
  onTestFinished(close);
  return { url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`, calls, close };
}

/** Things in their order of arrival, to be awaited one by one. */
export function mailbox<Item>() {
  const all: Item[] = [];
  let read = 0;
  let arrived = () => {};
  const next = async (): Promise<Item> => {
    while (read === all.length) await new Promise<void>((resolve) => (arrived = resolve));
    return all[read++];
  };
  return {
    all,
    next,
    put(item: Item) {
      all.push(item);
      arrived();
    },
    async take(count: number) {
      const items: Item[] = [];
      while (items.length < count) items.push(await next());
      return items;
    },
  };
}

interface Visit {
  conversationId?: string;
  after?: string | null;
  token?: string;
  headers?: Record<string, string>;
  /** More fields of the `resume`, such as `sent`. */
  resume?: Record<string, string[] | boolean>;
}

const frameOf = (message: string | object, conversationId: string) => ({
  id: randomUUID(),
  conversationId,
  ...(typeof message === 'string' ? { type: 'text', text: message, attributes: {} } : message),
});

/**
 * A visitor on the exact wire. `say` resolves to the ack or the refusal; `next`, `take` and `all`
 * give every other frame after `hello`, but for further acks.
 */
export async function visitOverSocket(url: string, visit: Visit = {}) {
  const { conversationId = randomUUID(), after = null, token, headers } = visit;
  const address = `${url.replace('http', 'ws')}/chat?conversationId=${conversationId}`;
  const socket = new WebSocket(address, { headers });
  onTestFinished(() => socket.terminate());
  const frames = mailbox();
  const answers = new Map();
  const closed = new Promise<number>((resolve) => socket.on('close', resolve));
  const hello = await new Promise((resolve, reject) => {
    socket.on('error', reject).on('message', (data) => {
      const frame = JSON.parse(String(data));
      if (frame.control === 'hello') resolve(frame);
      else if (frame.control && answers.has(frame.id)) {
        answers.get(frame.id)(frame);
        answers.delete(frame.id);
      } else if (frame.control !== 'ack') frames.put(frame);
    });
  });
  socket.send(JSON.stringify({ control: 'resume', conversationId, after, token, ...visit.resume }));
  const say = (message: string | object) => {
    const frame = { ...frameOf(message, conversationId), token };
    socket.send(JSON.stringify(frame));
    return new Promise((resolve) => answers.set(frame.id, resolve));
  };
  return { ...frames, conversationId, hello, say, closed, socket, leave: () => socket.terminate() };
}

/** The same visitor, over POST and the event stream. */
export async function visitOverHttp(url: string, visit: Visit = {}) {
  const { conversationId = randomUUID(), after = null, token } = visit;
  const headers = { ...visit.headers, ...(token && { authorization: `Bearer ${token}` }) };
  const post = (frame: object) =>
    fetch(`${url}/chat`, { method: 'POST', headers, body: JSON.stringify(frame) });
  const hello = await (await post({ control: 'ping', conversationId })).json();
  const events = new URL(hello.events, url);
  events.search = String(new URLSearchParams({ conversationId, ...(after && { after }) }));
  for (const [name, value] of Object.entries(visit.resume ?? {})) {
    events.searchParams.set(name, String(value));
  }
  const controller = new AbortController();
  onTestFinished(() => controller.abort());
  const stream = await fetch(events, { headers, signal: controller.signal });
  const frames = mailbox();
  const parser = createParser({ onEvent: ({ data }) => frames.put(JSON.parse(data)) });
  if (!stream.ok) frames.put(await stream.clone().json());
  const closed = stream.body
    .pipeThrough(new TextDecoderStream())
    .pipeTo(new WritableStream({ write: (text) => parser.feed(text) }))
    .catch(() => {});
  const say = async (message: string | object) => {
    const frame = frameOf(message, conversationId);
    const response = await post(frame);
    const body = await response.json();
    // An answer comes after `hello`, in a list.
    const answer = Array.isArray(body) ? body[1] : response.ok ? { control: 'ack' } : body;
    return { ...answer, id: frame.id };
  };
  return { ...frames, conversationId, hello, say, closed, leave: () => controller.abort() };
}

/** The text of each frame: a message's, a delta's, or `true` for the end of a stream. */
export const textsOf = (frames) => frames.map((frame) => frame.text ?? frame.delta ?? frame.done);

/** Uploads a file as the widget does. */
export function upload(
  url: string,
  file: File,
  conversationId: string = randomUUID(),
  headers = {},
) {
  const body = new FormData();
  body.append('file', file);
  return fetch(`${url}/chat/uploads?conversationId=${conversationId}`, {
    method: 'POST',
    body,
    headers,
  });
}

/** A visitor's address, as the proxy on this machine reports it. */
export const from = (visitor: number) => ({ 'x-forwarded-for': `192.0.2.${visitor}` });

/** POSTs one frame, and resolves to the status and the frames that follow `hello`. */
export async function postFrame(url: string, frame: object, token?: string) {
  const headers = token ? { authorization: `Bearer ${token}` } : {};
  const response = await fetch(`${url}/chat`, {
    method: 'POST',
    headers,
    body: JSON.stringify(frame),
  });
  const frames = [await response.json()].flat().filter(({ control }) => control !== 'hello');
  return { status: response.status, frames };
}

/** A chat-completions server. It answers at once, but holds a question that ends in "hold". */
export async function startHoldingModel() {
  const held = mailbox<ServerResponse>();
  const model = await startBot(({ json }, response) => {
    response.writeHead(200, { 'content-type': 'text/event-stream' });
    response.write(`data: ${JSON.stringify({ choices: [{ delta: { content: 'Weekly' } }] })}\n\n`);
    if (json.messages.at(-1).content.endsWith('hold')) held.put(response);
    else response.end('data: [DONE]\n\n');
  });
  return { ...model, held, bot: { type: 'openai', url: model.url, model: 'small' } };
}

export const metricsOf = async (url: string, token: string) =>
  (await fetch(`${url}/chat/metrics`, { headers: { authorization: `Bearer ${token}` } })).text();
