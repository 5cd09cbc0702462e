import { EventSchemas, RunAgentInputSchema } from '@ag-ui/core/schemas';
import { EventEncoder } from '@ag-ui/encoder';

import { lines, sse, type Speech } from './server.js';

const textIn = (content: string | { text?: string }[] = '') =>
  typeof content === 'string' ? content : content.map(({ text }) => text ?? '').join('');

export const chunk = (delta: object, reason: string | null = null, id = 'chatcmpl-1') => ({
  id,
  object: 'chat.completion.chunk',
  created: 1,
  model: 'fern-1',
  choices: [{ index: 0, delta, finish_reason: reason }],
});

const openai: Speech = {
  path: '/v1/chat/completions',
  type: 'text/event-stream',
  asked: (body) => textIn(body.messages.at(-1).content).split('\n\n').at(-1)!,
  start: (id) => sse(chunk({ role: 'assistant', content: '' }, null, id)),
  piece: (id, content) => sse(chunk({ content }, null, id)),
  end: (id) => sse(chunk({}, 'stop', id), '[DONE]'),
  error: (message) => sse({ error: { message, type: 'server_error', param: null, code: null } }),
  unknown: `: keep-alive\n\nevent: ping\n${sse({ object: 'ping' })}`,
};

const aiSdk: Speech = {
  path: '/api/chat',
  type: 'text/event-stream',
  async asked({ messages }) {
    const { validateUIMessages } = await import('ai-7');
    return textIn((await validateUIMessages({ messages })).at(-1)!.parts as []);
  },
  start: (messageId) => sse({ type: 'start', messageId }, { type: 'text-start', id: '0' }),
  piece: (_, delta) => sse({ type: 'text-delta', id: '0', delta }),
  end: () => sse({ type: 'text-end', id: '0' }, { type: 'finish' }, '[DONE]'),
  error: (errorText) => sse({ type: 'error', errorText }),
  unknown: sse(
    { type: 'text-glitter', delta: 'no' },
    { type: 'tool-dance' },
    { type: 'data-weather', data: 1 },
  ),
};

const encoder = new EventEncoder();

/** Events that AG-UI's own schemas accept, as its own encoder writes them. */
export const run = (...events: object[]) =>
  events.map((event) => encoder.encode(EventSchemas.parse(event) as never)).join('');
export const started = { type: 'RUN_STARTED', threadId: 'thread', runId: 'run' };
export const finished = { ...started, type: 'RUN_FINISHED' };

const agUi: Speech = {
  path: '/agent',
  type: encoder.getContentType(),
  asked: (body) => textIn(RunAgentInputSchema.parse(body).messages.at(-1)!.content as string),
  start: (messageId) => run(started, { type: 'TEXT_MESSAGE_START', messageId, role: 'assistant' }),
  piece: (messageId, delta) => run({ type: 'TEXT_MESSAGE_CONTENT', messageId, delta }),
  end: (messageId) => run({ type: 'TEXT_MESSAGE_END', messageId }, finished),
  error: (message) => run({ type: 'RUN_ERROR', message }),
  unknown: sse({ type: 'MOOD_CHANGED', delta: 'no' }),
};

export const node = (type: string, content?: string, nodeId = 'agent') => ({
  type,
  content,
  metadata: { nodeId, nodeName: 'AI Agent', runIndex: 0, itemIndex: 0, timestamp: 1 },
});

const n8n: Speech = {
  path: '/webhook/fernhill/chat',
  type: 'application/json',
  asked: (body) => body.chatInput,
  start: () => lines(node('begin')),
  piece: (_, text) => lines(node('item', text)),
  end: () => lines(node('end')),
  error: (message) => lines(node('error', message)),
  unknown: lines(node('keepalive', 'no')),
};

const rasa: Speech = {
  path: '/webhooks/rest/webhook',
  type: 'text/event-stream',
  asked: (body) => body.message,
  start: () => '',
  piece: (_, text) => lines({ recipient_id: 'visitor', text }),
  end: () => '',
  error: (message) => lines({ status: 'failure', message }),
  unknown: lines({ recipient_id: 'visitor', mood: 'no' }),
};

export const speech = { openai, 'ai-sdk': aiSdk, 'ag-ui': agUi, n8n, rasa };

export type BackendName = keyof typeof speech;
