import { createHash } from 'node:crypto';
import { wordsOf } from '../../dialects/common/platform.js';
import { compose, type Configs } from '../../dialects/corezoid/compose.js';
import { corezoid as dialect } from '../../dialects/corezoid/index.js';
import { Field } from '../../dialects/field.js';
import { describeProblem, Fault } from '../../model/fault.js';
import { causeOf, type JsonObject } from '../../model/json.js';
import type { Utterance } from '../../model/outgoing.js';
import { key } from '../config-keys.js';
import type { Conversation, Turn, VisitorMessage } from '../conversation.js';
import { labelOf } from '../log.js';
import { logProblems, readJson } from './common/answers.js';
import { State } from './common/state.js';
import { utteranceOf } from './common/utterance.js';
import { claimsOf, lastClaims, splitName, type Claims } from './common/visitor.js';
import { defineConnector, type RouteRequest, type RouteResponse } from './connector.js';
import { tokenOf } from './http.js';

const mostTasks = 100;

export function sign(seconds: number, secret: string, body: string): string {
  return createHash('sha1').update(`${seconds}${secret}${body}${secret}`).digest('hex');
}

/** In a messenger the context comes from the link to the bot. Here it comes from the page or its URL. */
function contextOf({ data, url = '' }: Claims, param: string): string | undefined {
  const linked = URL.canParse(url) ? new URL(url).searchParams.get(param) : undefined;
  return new Field(data).get('context').text() ?? (linked || undefined);
}

/** Throws unless the task was created, now or by an earlier attempt at the same message. */
function expectCreated(answer: Field): void {
  const [op] = answer.get('ops').items();
  const words = [answer.get('request_proc'), op?.get('proc'), op?.get('description')].map((word) =>
    word?.word(),
  );
  if (words[0] === 'ok' && (words[1] === 'ok' || /not.unical.ref/.test(words.join()))) return;
  // Only the error's code is logged, since its description may quote the task.
  const codes = words.filter((word) => word && word !== 'ok' && /^[\w.-]{1,64}$/.test(word));
  throw new Fault('server', `Corezoid refused the task (${codes.join(', ') || 'no code'}).`);
}

/** What the browser gets of a Send Message task, or nothing when it has nothing to show. */
function frameOf(task: Field, configs: Configs): JsonObject | undefined {
  try {
    const frame = { corezoid: compose(task, configs) };
    return dialect.decode(new Field(frame, task.problems), {}).events.length ? frame : undefined;
  } catch (error) {
    return task.report(`cannot be read (${causeOf(error)})`);
  }
}

/** A bot on Corezoid's Bot Platform, for which the relay is one more messenger. */
export const corezoid = defineConnector({
  keys: {
    login: key.text("the API key's login"),
    secret: key.secret("the API key's secret"),
    process: key.text('the id of the Main process'),
    replySecret: key.secret('the bearer token of replies'),
    url: key.url("the API's URL").default('https://api.corezoid.com/api/2/json'),
    channel: key.text('the channel of each task').default('web'),
    contextParam: key.text("the page's query parameter for a context").default('context'),
    localization: key.object('the Localization state diagram').optional(),
    attachments: key.object('the Attachments state diagram, by reference').optional(),
  },
  create(settings, host) {
    const { login, secret, channel, localization, attachments } = settings;
    const base = settings.url.replace(/\/+$/, '');

    async function createTask(ref: string, data: JsonObject, { signal }: Turn): Promise<void> {
      const op = { type: 'create', obj: 'task', conv_id: settings.process, ref, data };
      const body = JSON.stringify({ ops: [op] });
      const seconds = Math.floor(Date.now() / 1000);
      const url = `${base}/${encodeURIComponent(login)}/${seconds}/${sign(seconds, secret, body)}`;
      const headers = { 'content-type': 'application/json; charset=utf8' };
      expectCreated(await readJson(await host.fetch(url, { headers, body, signal })));
    }

    async function message(message: VisitorMessage, turn: Turn): Promise<void> {
      const state = new State<{ context: string }>(turn, 'corezoid');
      const claims = await claimsOf(message, turn);
      // The answer to a button comes as a whole task, of which only the message is believed.
      const utterance = await utteranceOf(message, host);
      const [first, last] = splitName(claims.name);
      const taskOf = (said: Utterance, context?: string): JsonObject => ({
        ...dialect.encode({
          id: message.id,
          conversationId: turn.id,
          utterance: said,
          visitor: {},
        }),
        ...(context && { event: 'context', context }),
        channel,
        first_name: first || undefined,
        last_name: last || undefined,
        email: claims.email,
        language: claims.lang?.toLowerCase().split(/[-_]/)[0],
        visitor_data: claims.data,
      });

      // The same message always has the same ref, by which Corezoid knows a repeat.
      const ref = `${labelOf(turn.id)}-${message.id}`;
      const context = contextOf(claims, settings.contextParam);
      const opens = utterance.kind === 'start';
      if (context && (opens || context !== (await state.get('context')))) {
        await createTask(
          `${ref}-context`,
          taskOf(opens ? utterance : { kind: 'start' }, context),
          turn,
        );
        await state.set('context', context);
        if (opens) return;
      }
      const typed = /^\/start\s+(\S.*)/s.exec(wordsOf(utterance));
      await createTask(ref, taskOf(utterance, typed?.[1]), turn);
    }

    async function reply({ json }: RouteRequest): Promise<RouteResponse> {
      const body = new Field(json);
      const problems = (): string[] => body.problems.map(describeProblem);
      const sends: [Conversation, JsonObject][] = [];
      const tasks = body.items(mostTasks + 1);
      if (!tasks.length || tasks.length > mostTasks) {
        const error = `Expected JSON: a task, or a list of up to ${mostTasks}.`;
        return { status: 400, json: { error } };
      }
      for (const task of tasks) {
        const chat = task.get('chat_id');
        if (!chat.present) return { status: 400, json: { error: `${chat.path}: missing` } };
        const conversation = await host.conversation(chat.text() ?? '');
        if (!conversation) return { status: 404, json: { error: `${chat.path}: no such chat` } };
        const { lang } = await lastClaims(conversation);
        const known = body.problems.length;
        const frame = frameOf(task, { localization, attachments, lang });
        logProblems(host.log, conversation, body.problems.slice(known));
        if (!frame) return { status: 400, json: { error: problems().join('; ') } };
        sends.push([conversation, frame]);
      }
      for (const [conversation, frame] of sends) await conversation.send(frame);
      return { json: { problems: problems() } };
    }

    return {
      message,
      routes: [
        {
          path: '/corezoid',
          credentials: ({ headers }) => [tokenOf(headers.authorization), settings.replySecret],
          handle: reply,
        },
      ],
    };
  },
});
