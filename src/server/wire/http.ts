import type { IncomingMessage, ServerResponse } from 'node:http';
import { parseJson } from '../../model/json.js';
import { tokenOf } from '../connectors/http.js';
import { readBody, sendJson, targetOf } from '../requests.js';
import { readConversationId, readFrame, type Caller, type Gate, type Reader } from './gate.js';

const keepAliveMs = 15_000;

export function callerOf(gate: Gate, request: IncomingMessage, named?: unknown): Caller {
  return {
    conversationId: readConversationId(named ?? targetOf(request).query.get('conversationId')),
    address: gate.addressOf(request),
    token: tokenOf(request.headers.authorization),
  };
}

/** The 2xx is the acknowledgement. Replies come on the event stream, which keeps them in order. */
export async function postMessage(
  gate: Gate,
  request: IncomingMessage,
  response: ServerResponse,
): Promise<void> {
  const body = await readBody(request, gate.settings.messageBytes);
  const frame = readFrame(parseJson(body.toString()));
  const caller = callerOf(gate, request, frame.conversationId);
  const hello = gate.hello(gate.url('/chat/events'));
  if (frame.control === 'resume') {
    await gate.admit(caller, 'resumes');
    const missed = await gate.missed(caller.conversationId, frame.after);
    return sendJson(response, 200, `[${[hello, ...missed].join()}]`);
  }
  if (frame.control === 'stop') await gate.stopReply(caller);
  if (frame.control === undefined) await gate.accept(caller, frame);
  sendJson(response, 200, hello);
}

export async function streamEvents(
  gate: Gate,
  request: IncomingMessage,
  response: ServerResponse,
): Promise<void> {
  const caller = callerOf(gate, request);
  await gate.admit(caller, 'resumes');
  if (request.socket.destroyed) return;
  const write = (text: string): void => {
    if (response.writableEnded || response.destroyed) return;
    if (gate.isTooSlow(response.writableLength)) response.destroy();
    else response.write(text);
  };
  const reader: Reader = {
    send: (frame) => write(`data: ${frame}\n\n`),
    end() {
      response.end();
      setTimeout(() => response.destroy(), 1000).unref();
    },
  };
  const unseat = gate.seat(reader, caller.address);
  response.writeHead(200, {
    'content-type': 'text/event-stream; charset=utf-8',
    // These two stop proxies from holding events back to compress or buffer them.
    'cache-control': 'no-store, no-transform',
    'x-accel-buffering': 'no',
  });
  write(':\n\n');
  const keepAlive = setInterval(() => write(':\n\n'), keepAliveMs).unref();
  const unfollow = gate.feed(caller.conversationId, targetOf(request).query.get('after'), reader);
  response.once('close', () => {
    clearInterval(keepAlive);
    unfollow();
    unseat();
  });
}
