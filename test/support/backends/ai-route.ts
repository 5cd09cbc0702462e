import * as sdk6 from 'ai';
import * as sdk7 from 'ai-7';
import { MockLanguageModelV4 } from 'ai-7/test';
import { convertArrayToReadableStream, MockLanguageModelV3 } from 'ai/test';
import { z } from 'zod';
import type { Answer } from './server.js';

export const sdks = {
  6: { ...sdk6, MockModel: MockLanguageModelV3 },
  7: { ...sdk7, MockModel: MockLanguageModelV4 },
};

const usage = {
  inputTokens: { total: 1, noCache: 1, cacheRead: 0, cacheWrite: 0 },
  outputTokens: { total: 1, text: 1, reasoning: 0 },
};

export const prose = (kind: 'text' | 'reasoning', ...pieces: string[]) => [
  { type: `${kind}-start`, id: '0' },
  ...pieces.map((delta) => ({ type: `${kind}-delta`, id: '0', delta })),
  { type: `${kind}-end`, id: '0' },
];

export const calls = (toolName: string, input: object, toolCallId = `call-${toolName}`) => ({
  type: 'tool-call',
  toolCallId,
  toolName,
  input: JSON.stringify(input),
});

export const finishes = (reason: string) => ({
  type: 'finish',
  finishReason: { unified: reason, raw: reason },
  usage,
});

export const cites = (title: string, url: string) => ({
  type: 'source',
  sourceType: 'url',
  id: url,
  url,
  title,
});

/** A chat route as the AI SDK's users write it. Only the model is scripted: one list a call. */
export function aiRoute(script: object[][], version: keyof typeof sdks = 7, options = {}) {
  const { convertToModelMessages, stepCountIs, streamText, tool, validateUIMessages, MockModel } =
    sdks[version];
  const orders: string[] = [];
  const model = new MockModel({
    async doStream() {
      const parts = script.shift() ?? prose('text', 'Anything else?');
      const finish = finishes(parts.some((part) => 'toolName' in part) ? 'tool-calls' : 'stop');
      const hasFinish = parts.some((part) => 'finishReason' in part);
      return {
        stream: convertArrayToReadableStream((hasFinish ? parts : [...parts, finish]) as never[]),
      };
    },
  });
  const inputSchema = z.object({ plant: z.string() });
  const ownTools = {
    checkStock: tool({
      inputSchema,
      async execute({ plant }) {
        if (plant === 'triffid') throw new Error('No such plant');
        return { plant, inStock: 4 };
      },
    }),
    placeOrder: tool({
      inputSchema,
      needsApproval: true,
      execute: async ({ plant }) => ({ order: orders.push(plant) }),
    }),
  };
  let replies = 0;
  const answer: Answer = async (response, { body }) => {
    // The page's tools have no `execute`, so the stream ends on a call to one.
    const pageTools = Object.entries(body.tools ?? {}).map(
      ([name, { description, parameters }]) => [
        name,
        tool({ description, inputSchema: sdks[version].jsonSchema(parameters) }),
      ],
    );
    const tools = { ...Object.fromEntries(pageTools), ...ownTools };
    const messages = await validateUIMessages({ messages: body.messages, tools: tools as never });
    const result = streamText({
      model,
      tools,
      messages: await convertToModelMessages(messages),
      stopWhen: stepCountIs(5),
      onError: () => undefined,
      ...options,
    });
    result.pipeUIMessageStreamToResponse(response, {
      originalMessages: messages,
      generateMessageId: () => `msg-${++replies}`,
      sendSources: true,
      onError: (error) => (error instanceof Error ? error.message : String(error)),
    });
  };
  /** What the model was last shown: each message's role and the types of its parts. */
  const prompt = () =>
    model.doStreamCalls
      .at(-1)!
      .prompt.map(
        ({ role, content }) =>
          `${role}: ${(content as { type: string; text?: string }[]).map((part) => (part.type === 'text' ? part.text : part.type)).join(', ')}`,
      );
  return { answer, prompt, orders };
}
