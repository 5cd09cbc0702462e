import type { IncomingMessage, ServerResponse } from 'node:http';
import { parseJson } from '../../model/json.js';
import { tokenOf } from '../connectors/http.js';
import { readBody, sendJson, targetOf } from '../requests.js';
import { checkOwner, type Caller } from './access.js';
import type { ChatService } from './chat-service.js';
import type { Client } from './clients.js';
import { isOn, readConversationId, readFrame, type Frame } from './frames.js';
import { addressOf } from './origin.js';
import { feed, missedFrames, waitForNews } from './resume.js';

const keepAliveMs = 15_000;

export function callerOf(
  { context }: ChatService,
  request: IncomingMessage,
  named?: unknown,
): Caller {
  return {
    conversationId: readConversationId(named ?? targetOf(request).query.get('conversationId')),
    address: addressOf(context, request),
    token: tokenOf(request.headers.authorization),
  };
}

/** A POSTed resume. With `wait` it is a long poll, for widgets whose event stream is held back. */
async function poll(
  service: ChatService,
  caller: Caller,
  frame: Frame,
  response: ServerResponse,
): Promise<string[]> {
  const { store } = service.context;
  const resume = await service.resume(caller, frame);
  if (!isOn(frame.wait) || response.destroyed) return missedFrames(store, resume);
  const ended = new AbortController();
  const end = (): void => ended.abort();
  const unregister = service.clients.register({ send: () => undefined, end }, caller.address);
  response.once('close', end);
  await waitForNews(store, resume, ended.signal).finally(unregister);
  const frames = await missedFrames(store, resume);
  // It may have become another user's while this waited.
  checkOwner(await store.ownerOf(caller.conversationId), resume.caller);
  return frames;
}

/** The 2xx is the acknowledgement. Replies come on the event stream, which keeps them in order. */
export async function postFrame(
  service: ChatService,
  request: IncomingMessage,
  response: ServerResponse,
): Promise<void> {
  const body = await readBody(request, service.context.settings.messageBytes);
  const frame = readFrame(parseJson(body.toString()));
  const caller = callerOf(service, request, frame.conversationId);
  const hello = service.hello(service.url('/chat/events'));
  const answer = (status: number, frames: string[]): void =>
    sendJson(response, status, `[${[hello, ...frames].join()}]`);
  if (frame.control === 'resume') return answer(200, await poll(service, caller, frame, response));
  const isMessage = frame.control === undefined;
  const reply = await (isMessage ? service.accept(caller, frame) : service.control(caller, frame));
  if (reply) answer(isMessage ? 202 : 200, [reply]);
  else sendJson(response, 200, hello);
}

export async function streamEvents(
  service: ChatService,
  request: IncomingMessage,
  response: ServerResponse,
): Promise<void> {
  const { clients, context } = service;
  const { query } = targetOf(request);
  const frame = { ...Object.fromEntries(query), sent: query.get('sent')?.split(',') };
  const resume = await service.resume(callerOf(service, request), frame);
  if (request.socket.destroyed) return;
  const write = (text: string): void => {
    if (response.writableEnded || response.destroyed) return;
    if (clients.isTooSlow(response.writableLength)) response.destroy();
    else response.write(text);
  };
  const client: Client = {
    send: (text) => write(`data: ${text}\n\n`),
    end() {
      response.end();
      setTimeout(() => response.destroy(), 1000).unref();
    },
  };
  response.once('close', clients.register(client, resume.caller.address));
  response.writeHead(200, {
    'content-type': 'text/event-stream; charset=utf-8',
    // These two stop proxies from holding events back to compress or buffer them.
    'cache-control': 'no-store, no-transform',
    'x-accel-buffering': 'no',
  });
  write(':\n\n');
  const unsubscribe = feed(context.store, resume, client);
  const keepAlive = setInterval(() => write(':\n\n'), keepAliveMs).unref();
  response.once('close', () => {
    clearInterval(keepAlive);
    unsubscribe();
  });
}
