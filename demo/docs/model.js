// Stands in for a language model, so that the demo needs no key. It answers from a script, in the
// AI SDK's UI message stream: a real route from that SDK can take its place as it is.
import { randomUUID } from 'node:crypto';
import { json } from 'node:stream/consumers';
import { setTimeout as pause } from 'node:timers/promises';
import { replyTo } from './script.js';

const WORD_MS = 12;

function* chunksOf({ text, sources = [], call }) {
  yield { type: 'start' };
  yield { type: 'start-step' };
  if (text) {
    yield { type: 'text-start', id: 'text' };
    for (const delta of text.split(/(?<=\s)(?=\S)/))
      yield { type: 'text-delta', id: 'text', delta };
    yield { type: 'text-end', id: 'text' };
  }
  for (const source of sources) yield { type: 'source-url', sourceId: source.url, ...source };
  if (call) yield { type: 'tool-input-available', toolCallId: randomUUID(), ...call };
  yield { type: 'finish-step' };
  yield { type: 'finish', finishReason: call ? 'tool-calls' : 'stop' };
}

export async function serveModel(request, response) {
  const body = await json(request).catch(() => undefined);
  if (!Array.isArray(body?.messages)) {
    return response.writeHead(400, { 'content-type': 'text/plain' }).end('Expected { messages }');
  }
  const reply = replyTo(body.messages, `http://${request.headers.host}/docs/`);
  response.writeHead(200, {
    'content-type': 'text/event-stream',
    'x-vercel-ai-ui-message-stream': 'v1',
  });
  for (const chunk of chunksOf(reply)) {
    if (response.destroyed) return;
    response.write(`data: ${JSON.stringify(chunk)}\n\n`);
    await pause(WORD_MS);
  }
  response.end('data: [DONE]\n\n');
}
