import { inspect } from 'node:util';
import type { BrowserContext, Route, WebSocketRoute } from '@playwright/test';
import { isRecord, parseJson } from '../model/json.js';
import { step } from './step.js';
import { waitFor, type WaitOptions } from './wait.js';

/** What the widget sent. An answer to another dialect's button has that dialect's fields. */
export interface Frame {
  readonly id?: string;
  readonly conversationId?: string;
  readonly text?: string;
  readonly [field: string]: unknown;
}

/** A frame's whole `text`, an expression found in it, or fields that the frame has, at any depth. */
export type FramePattern = string | RegExp | Readonly<Record<string, unknown>>;

/** Plain text, a payload in any dialect, or an array of them. */
export type Payload = string | object;

/** `undefined` answers with nothing. */
export type Responder = (frame: Frame) => Payload | undefined | Promise<Payload | undefined>;

/** Stands in for a bot on the plain wire. */
export interface Bot {
  /** Every frame so far, oldest first. The hidden opening message has the text `start`. */
  readonly received: readonly Frame[];
  /**
   * Takes over the HTTP requests and WebSockets for a URL, glob or expression, in every tab. Call
   * it before the page loads. It also takes uploads there. Resolves to its argument.
   */
  listen<Url extends string | RegExp>(url: Url): Promise<Url>;
  /** Answers every frame that matches. The newest rule wins; with none, the bot stays silent. */
  answer(pattern: FramePattern, reply: Responder | Payload): void;
  /** Answers every frame. */
  answer(reply: Responder | Payload): void;
  /** Waits for a frame that matches, and that this has not returned before. */
  heard(pattern?: FramePattern, options?: WaitOptions): Promise<Frame>;
  /** Sends unasked: on every socket, or for an HTTP bot through the element's `receive`. */
  push(payload: Payload): Promise<void>;
  /** While offline, requests fail and sockets close. */
  setOffline(offline: boolean): Promise<void>;
}

function has(value: unknown, wanted: unknown): boolean {
  if (wanted instanceof RegExp) return typeof value === 'string' && value.search(wanted) >= 0;
  if (typeof wanted !== 'object' || !wanted) return value === wanted;
  return (
    typeof value === 'object' &&
    value !== null &&
    Object.entries(wanted).every(([key, field]) => has(Reflect.get(value, key), field))
  );
}

const matchesFrame = (frame: Frame, pattern: FramePattern): boolean =>
  has(typeof pattern === 'string' || pattern instanceof RegExp ? frame.text : frame, pattern);

const serialise = (payload: Payload): string =>
  typeof payload === 'string' ? payload : JSON.stringify(payload);

/** The widget adds the conversation's id to the address of a socket or an upload. */
const withAnyQuery = (url: string | RegExp): (string | RegExp)[] =>
  typeof url === 'string' ? [url, `${url}${url.includes('?') ? '&' : '?'}*`] : [url];

/** `timeout` is for each wait. By default it is that of `expect`. */
export function createBot(context: BrowserContext, timeout?: number): Bot {
  const received: Frame[] = [];
  const returned = new Set<Frame>();
  const rules: { pattern: FramePattern; reply: Responder | Payload }[] = [];
  const sockets = new Set<WebSocketRoute>();
  let transport: 'http' | 'ws' | undefined;
  let offline = false;
  let uploads = 0;

  async function respond(body: string): Promise<Payload | undefined> {
    const json = parseJson(body);
    const frame: Frame = isRecord(json) ? json : { text: body };
    received.push(frame);
    const reply = rules.findLast(({ pattern }) => matchesFrame(frame, pattern))?.reply;
    return typeof reply === 'function' ? await (reply as Responder)(frame) : reply;
  }

  /** Keeps the file at a URL of its own, as a real upload service would. */
  async function onUpload(route: Route, type: string): Promise<void> {
    const sent = new Uint8Array(route.request().postDataBuffer() ?? []);
    const form = await new Response(sent, { headers: { 'content-type': type } }).formData();
    const file = form.get('file') as File;
    const url = new URL(
      `/uploads/${++uploads}/${encodeURIComponent(file.name)}`,
      route.request().url(),
    );
    const body = Buffer.from(await file.arrayBuffer());
    await context.route(
      ({ href }) => href === url.href,
      (download) => download.fulfill({ body, contentType: file.type }),
    );
    return route.fulfill({ json: { url } });
  }

  async function onRequest(route: Route): Promise<void> {
    if (route.request().method() !== 'POST') return route.fallback();
    const type = route.request().headers()['content-type'] ?? '';
    const isUpload = type.startsWith('multipart/');
    if (!isUpload) transport = 'http';
    if (offline) return route.abort('connectionrefused');
    if (isUpload) return onUpload(route, type);
    const reply = await respond(route.request().postData() ?? '');
    if (reply === undefined) return route.fulfill({ status: 204 });
    const contentType = typeof reply === 'string' ? 'text/plain' : 'application/json';
    return route.fulfill({ contentType: `${contentType}; charset=utf-8`, body: serialise(reply) });
  }

  async function onSocket(socket: WebSocketRoute): Promise<void> {
    transport = 'ws';
    if (offline) return socket.close({ code: 1013 });
    sockets.add(socket);
    socket.onClose((code, reason) => {
      sockets.delete(socket);
      return socket.close({ code, reason });
    });
    socket.onMessage(async (body) => {
      const reply = await respond(body.toString());
      if (reply !== undefined) socket.send(serialise(reply));
    });
  }

  async function push(payload: Payload): Promise<void> {
    if (
      !(await waitFor(() => transport === 'http' || sockets.size > 0 || undefined, { timeout }))
    ) {
      throw new Error('No widget is connected to the bot. Call bot.listen, then open the chat.');
    }
    if (transport === 'ws') return sockets.forEach((socket) => socket.send(serialise(payload)));
    const [page] = context.pages().slice(-1);
    await page
      ?.locator('tessera-chat')
      .evaluate(
        (chat, sent) => (chat as unknown as { receive(sent: unknown): void }).receive(sent),
        payload,
      );
  }

  async function heard(pattern: FramePattern, options?: WaitOptions): Promise<Frame> {
    const frame = await waitFor(
      () => received.find((frame) => !returned.has(frame) && matchesFrame(frame, pattern)),
      options,
    );
    if (!frame) {
      const frames = received.map((frame) => `  ${JSON.stringify(frame)}`).join('\n');
      throw new Error(
        `The bot heard nothing new like ${inspect(pattern)}.\n\nReceived:\n${frames || '  (nothing)'}`,
      );
    }
    returned.add(frame);
    return frame;
  }

  return {
    received,
    async listen(url) {
      for (const pattern of withAnyQuery(url)) {
        await context.route(pattern, onRequest);
        const socketUrl = typeof pattern === 'string' ? pattern.replace(/^http/, 'ws') : pattern;
        await context.routeWebSocket(socketUrl, onSocket);
      }
      return url;
    },
    answer(first: FramePattern | Responder | Payload, reply?: Responder | Payload) {
      rules.push(
        reply === undefined
          ? { pattern: {}, reply: first }
          : { pattern: first as FramePattern, reply },
      );
    },
    heard: (pattern = {}, options) =>
      step(`The bot hears ${inspect(pattern)}`, () => heard(pattern, { timeout, ...options })),
    push: (payload) => step('The bot sends unasked', () => push(payload)),
    async setOffline(value) {
      offline = value;
      if (!offline) return;
      const open = [...sockets];
      sockets.clear();
      await Promise.all(open.map((socket) => socket.close({ code: 1013 })));
    },
  };
}
