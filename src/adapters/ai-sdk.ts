import { readUiStream } from '../dialects/ai-sdk/index.js';
import { chatRequest } from '../dialects/ai-sdk/request.js';
import type { CreateAdapter } from '../model/adapter.js';
import { createTurnAdapter } from './turns/adapter.js';

/** A route written for the AI SDK's `useChat`. */
export const createAiSdkAdapter: CreateAdapter = (host, settings) =>
  createTurnAdapter(host, settings, {
    name: 'a UI message stream',
    files: 'linked',
    takesHistory: true,
    body: (question) => chatRequest(question, settings.option('model')),
    reader: readUiStream,
  });
