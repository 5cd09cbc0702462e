import type { IncomingMessage, ServerResponse } from 'node:http';
import { parseJson } from '../../model/json.js';
import { tokenOf } from '../connectors/http.js';
import { readBody, sendJson, targetOf } from '../requests.js';
import {
  readConversationId,
  readFrame,
  type Caller,
  type ChatService,
  type Reader,
} from './chat-service.js';

const keepAliveMs = 15_000;

export function callerOf(service: ChatService, request: IncomingMessage, named?: unknown): Caller {
  return {
    conversationId: readConversationId(named ?? targetOf(request).query.get('conversationId')),
    address: service.addressOf(request),
    token: tokenOf(request.headers.authorization),
  };
}

/** The 2xx is the acknowledgement. Replies come on the event stream, which keeps them in order. */
export async function postMessage(
  service: ChatService,
  request: IncomingMessage,
  response: ServerResponse,
): Promise<void> {
  const body = await readBody(request, service.settings.messageBytes);
  const frame = readFrame(parseJson(body.toString()));
  const caller = callerOf(service, request, frame.conversationId);
  const hello = service.hello(service.url('/chat/events'));
  if (frame.control === 'resume') {
    await service.admit(caller, 'resumes');
    const missed = await service.missed(caller.conversationId, frame.after);
    return sendJson(response, 200, `[${[hello, ...missed].join()}]`);
  }
  if (frame.control === 'stop') await service.stopReply(caller);
  if (frame.control === undefined) await service.accept(caller, frame);
  sendJson(response, 200, hello);
}

export async function streamEvents(
  service: ChatService,
  request: IncomingMessage,
  response: ServerResponse,
): Promise<void> {
  const caller = callerOf(service, request);
  await service.admit(caller, 'resumes');
  if (request.socket.destroyed) return;
  const write = (text: string): void => {
    if (response.writableEnded || response.destroyed) return;
    if (service.isTooSlow(response.writableLength)) response.destroy();
    else response.write(text);
  };
  const reader: Reader = {
    send: (frame) => write(`data: ${frame}\n\n`),
    end() {
      response.end();
      setTimeout(() => response.destroy(), 1000).unref();
    },
  };
  const unregister = service.register(reader, caller.address);
  response.writeHead(200, {
    'content-type': 'text/event-stream; charset=utf-8',
    // These two stop proxies from holding events back to compress or buffer them.
    'cache-control': 'no-store, no-transform',
    'x-accel-buffering': 'no',
  });
  write(':\n\n');
  const keepAlive = setInterval(() => write(':\n\n'), keepAliveMs).unref();
  const unfollow = service.feed(
    caller.conversationId,
    targetOf(request).query.get('after'),
    reader,
  );
  response.once('close', () => {
    clearInterval(keepAlive);
    unfollow();
    unregister();
  });
}
