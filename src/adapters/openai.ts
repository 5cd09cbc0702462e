import { completionRequest, readCompletion } from '../dialects/openai/index.js';
import type { CreateAdapter } from '../model/adapter.js';
import { Fault } from '../model/fault.js';
import { createTurnAdapter } from './turns/adapter.js';

/** Any endpoint that speaks OpenAI's chat completions. */
export const createOpenAiAdapter: CreateAdapter = (host, settings) => {
  if (/\bsk-[\w-]{20}/.test(`${settings.option('headers')} ${settings.option('token')}`)) {
    const advice = 'Revoke it, and keep the next one on a server, such as the relay';
    host.report(
      new Fault('denied', `An API key is in the page, where anyone can read it. ${advice}`),
    );
  }
  return createTurnAdapter(host, settings, {
    name: 'a chat completion',
    // Providers publish the base URL, which ends in a version.
    url: settings.endpoint.replace(/^([^?#]*\/v\d+)\/?(?=$|[?#])/, '$1/chat/completions'),
    files: 'linked',
    takesHistory: true,
    mapFault(fault) {
      // The provider refuses the owner's key, which no visitor can mend by signing in.
      const isAboutKey = /api[\s_-]?key|authentication_error|no auth cred/i.test(fault.message);
      return fault.code === 'denied' && isAboutKey ? new Fault('server', fault.message) : fault;
    },
    body: (question) => completionRequest(question, settings.option('model')),
    reader: readCompletion,
  });
};
