import { setTimeout as pause } from 'node:timers/promises';
import { Field } from '../../dialects/field.js';
import { randomId } from '../../model/id.js';
import { isRecord, type JsonObject } from '../../model/json.js';
import { key } from '../config-keys.js';
import type { Conversation, VisitorMessage } from '../conversation.js';
import { labelOf } from '../log.js';
import { defineConnector, type RouteHead } from './connector.js';
import { expectOk, isStart, tokenOf } from './http.js';

/** Tiledesk ignores the webhook's response, so some bots never send one. The next message waits this long. */
const patienceMs = 2000;

/** A Tiledesk "external chatbot". Its API URL is to be the relay's `/bot/tiledesk`. */
export const tiledesk = defineConnector({
  keys: {
    url: key.url("the bot's webhook"),
    project: key.text('the project id that the bot is told').default('tessera'),
    name: key.text("the bot's name in the hook record").default('Bot'),
    start: key.text('the text that opens a conversation').default('/start'),
  },
  create({ url, project, name, start }, host) {
    const requestPrefix = `support-group-${project}-`;
    const hook = { _id: 'tessera', name, type: 'external', url, id_project: project };

    function payloadOf(message: VisitorMessage): JsonObject {
      const { id, conversationId, ...sent } = message;
      const requestId = requestPrefix + conversationId;
      const attributes = isRecord(message.attributes) ? message.attributes : {};
      const visitor = `visitor-${labelOf(conversationId)}`;
      const fullname = new Field(attributes).get('userFullname').text() ?? 'Guest';
      const lead = { _id: visitor, lead_id: visitor, fullname, email: attributes.userEmail };
      return {
        type: 'text',
        text: '',
        ...sent,
        attributes,
        // Last, so that a visitor cannot pose as the system or name another request.
        _id: id,
        sender: visitor,
        senderFullname: fullname,
        ...(isStart(message) && { text: start, sender: 'system', senderFullname: 'System' }),
        recipient: requestId,
        id_project: project,
        channel_type: 'group',
        createdAt: new Date().toISOString(),
        request: { request_id: requestId, id_project: project, lead, attributes },
      };
    }

    async function conversationOf({ params }: RouteHead): Promise<Conversation | undefined> {
      const named = params.project === project && params.request?.startsWith(requestPrefix);
      return named
        ? host.conversation(params.request?.slice(requestPrefix.length) ?? '')
        : undefined;
    }

    return {
      async message(message, turn) {
        // One for each conversation, so that a token which leaks opens no other.
        let token = await turn.get('token');
        if (!token) await turn.set('token', (token = randomId()));
        const lastReply = await turn.get('lastReply');
        const body = JSON.stringify({
          timestamp: Date.now(),
          payload: payloadOf(message),
          hook,
          token,
        });
        const posted = host
          .fetch(url, { headers: { 'user-agent': 'tiledesk-bot' }, body })
          .then((response) => expectOk(response).body?.cancel())
          .catch(async (error: unknown) => {
            if ((await turn.get('lastReply')) === lastReply) throw error;
          });
        if ((await Promise.race([posted, pause(patienceMs, 'late', { ref: false })])) !== 'late')
          return;
        posted.catch((error: unknown) => host.fail(turn, error));
      },
      routes: [
        {
          path: '/tiledesk/:project/requests/:request/messages',
          credentials: async (request) => [
            tokenOf(request.headers.authorization),
            (await (await conversationOf(request))?.get('token')) as string | undefined,
          ],
          async handle(request) {
            const conversation = await conversationOf(request);
            if (!conversation || !isRecord(request.json)) {
              return { status: 400, json: { success: false, msg: 'Expected a JSON object.' } };
            }
            // Bots often send back the message that they got, and its ids with it.
            const id = randomId();
            const message = { ...(request.json as JsonObject), id, _id: id };
            await Promise.all([conversation.send(message), conversation.set('lastReply', id)]);
            return { json: { ...message, recipient: request.params.request } };
          },
        },
      ],
    };
  },
});
