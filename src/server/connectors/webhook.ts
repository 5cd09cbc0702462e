import { Fault } from '../../model/fault.js';
import { key } from '../config-keys.js';
import { logProblems } from './common/answers.js';
import { defineConnector } from './connector.js';
import { expectOk, tokenOf } from './http.js';
import { readReplies } from './replies.js';

/** A bot that speaks the plain wire over HTTP, exactly as it would to the widget itself. */
export const webhook = defineConnector({
  keys: {
    url: key.url('where each message is posted'),
    secret: key.secret('sent as X-Tessera-Secret, and required of pushes').optional(),
    headers: key.headers('more headers for each request').optional(),
  },
  create: ({ url, secret, headers }, host) => ({
    async message(message, turn, onActivity) {
      const response = await host.fetch(url, {
        headers: {
          ...(turn.token && { authorization: `Bearer ${turn.token}` }),
          ...(secret && { 'x-tessera-secret': secret }),
          ...headers,
        },
        body: JSON.stringify(message),
        signal: turn.signal,
        onActivity,
      });
      return readReplies(expectOk(response), (problems) => logProblems(host.log, turn, problems));
    },
    answersInTurn: true,
    routes: [
      {
        path: '/conversations/:id',
        credentials: ({ headers }) => [
          headers['x-tessera-secret'] ?? tokenOf(headers.authorization),
          secret,
        ],
        async handle({ params, headers, text }) {
          const conversation = await host.conversation(params.id ?? '');
          if (!conversation) return { status: 404, json: { message: 'No such conversation.' } };
          // Without its charset, since the text is already decoded.
          const type = headers['content-type']?.split(';')[0] ?? '';
          const body = new Response(text, { headers: { 'content-type': type } });
          try {
            await conversation.send(
              readReplies(body, (problems) => logProblems(host.log, conversation, problems)),
            );
          } catch (error) {
            if (error instanceof Fault) return { status: 400, json: { message: error.message } };
            throw error;
          }
          return { json: {} };
        },
      },
    ],
  }),
});
