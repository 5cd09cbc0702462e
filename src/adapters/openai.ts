import { completionRequest, readCompletion } from '../dialects/openai/index.js';
import type { CreateAdapter } from '../model/adapter.js';
import { createTurnAdapter } from './turns/adapter.js';

/** Any endpoint that speaks OpenAI's chat completions. */
export const createOpenAiAdapter: CreateAdapter = (host, settings) =>
  createTurnAdapter(host, settings, {
    name: 'a chat completion',
    // Providers publish the base URL, which ends in a version.
    url: settings.endpoint.replace(/^([^?#]*\/v\d+)\/?(?=$|[?#])/, '$1/chat/completions'),
    files: 'linked',
    body: (question) => completionRequest(question, settings.option('model')),
    reader: readCompletion,
  });
