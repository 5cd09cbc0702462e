import { Field } from '../../../dialects/field.js';
import { packetOf } from '../../../dialects/userlike/index.js';
import { describeProblem, Fault } from '../../../model/fault.js';
import { randomId } from '../../../model/id.js';
import { causeOf, isRecord, type JsonObject } from '../../../model/json.js';
import { key } from '../../config-keys.js';
import type { Conversation, Turn, VisitorMessage } from '../../conversation.js';
import { labelOf } from '../../log.js';
import { logProblems, readJson, silence } from '../common/answers.js';
import { utteranceOf } from '../common/utterance.js';
import { claimsOf } from '../common/visitor.js';
import { defineConnector, type RouteRequest, type RouteResponse } from '../connector.js';
import { perform, readAction, type Action, type Tell } from './actions.js';
import { conversationIdOf, Session } from './session.js';

const pushesPerMinute = 20;
const mostEvents = 100;
/** A bot may answer `forward_failed` with another forward, but not for ever. */
const mostForwards = 5;
const startPacket = { name: 'start', payload: {} };
const forwardFailedPacket = { name: 'forward_failed', payload: {} };

const actionsIn = (body: Field): Action[] => body.items(mostEvents).map(readAction);

const refusal = (status: number, error: string): RouteResponse => ({ status, json: { error } });

/** A push belongs to no message, so nothing interrupts it. */
const turnOf = (conversation: Conversation): Turn => ({
  ...conversation,
  signal: new AbortController().signal,
});

/** A bot written for Userlike's chatbot API. Its API URL is to be the relay's `/bot/userlike`. */
export const userlike = defineConnector({
  keys: {
    url: key.url("the bot's webhook URL"),
    headers: key.headers('the webhook headers').optional(),
    apiToken: key.secret('the API security token, required of pushes').optional(),
    widget: key.object('sent as info.widget').default({ id: 1, name: 'Tessera' }),
    sessionSeconds: key.number('idle time that ends a session', 0.01, 1e9).optional(),
  },
  create({ url, headers, apiToken, widget, sessionSeconds = Infinity }, host) {
    const idleMs = sessionSeconds * 1000;

    const eventOf = async (session: Session, packet: JsonObject): Promise<JsonObject> => ({
      info: await session.info(widget),
      packet,
    });

    /** The owner's handler stands for Userlike's operators. */
    async function pass(
      session: Session,
      packet: JsonObject,
      turn: Turn,
      id: string,
    ): Promise<boolean> {
      const text = new Field(packet).get('payload').get('body').text();
      const event = await eventOf(session, packet);
      const unseen = { ...turn, signal: turn.signal, send: () => Promise.resolve() };
      const passed = { id, conversationId: turn.id, text, ...event };
      return host.pass(passed, packet.name === 'note_create' ? unseen : turn);
    }

    function teller(session: Session, turn: Turn, id: string): Tell {
      let count = 0;
      return (packet) =>
        pass(session, packet, turn, `${id}/${++count}`).catch((error: unknown) => {
          const fields = { conversation: labelOf(turn.id), cause: causeOf(error) };
          host.log.warn('handler-declined', fields);
          return false;
        });
    }

    /** Calls the webhook and does what it answers. True when the visitor was shown something. */
    async function call(
      session: Session,
      packet: JsonObject,
      turn: Turn,
      tell: Tell,
    ): Promise<boolean> {
      let shown = false;
      for (let forwards = 0; forwards <= mostForwards; forwards++) {
        const body = JSON.stringify(
          await eventOf(session, forwards ? forwardFailedPacket : packet),
        );
        const answer = await readJson(
          await host.fetch(url, { headers, body, signal: turn.signal }),
        );
        // The bot may have pushed, and even ended the session, while its response was awaited.
        if ((await session.load()).phase === 'opening') await session.enter('bot');
        const own = actionsIn(answer).filter(({ cid = session.cid, field }) => {
          if (cid !== session.cid) field.report("has another session's cid, so it is left out");
          return cid === session.cid;
        });
        const outcome = await perform(own, session, tell);
        logProblems(host.log, turn, answer.problems);
        shown ||= outcome.shown;
        if (!outcome.forwardFailed || !session.withBot) return shown;
      }
      throw new Fault('server', `More than ${mostForwards} forwards failed in a row.`);
    }

    /** As on Userlike, a second click on one message's options is the text of its label. */
    async function packetFor(
      message: VisitorMessage,
      session: Session,
    ): Promise<[packet: JsonObject, answered?: string[]]> {
      const click = new Field(message).get('packet').get('payload');
      if (!isRecord(click.value)) return [packetOf(await utteranceOf(message, host))];
      const options = session.withBot && (await session.offered(click.value));
      return options
        ? [{ name: 'click', payload: click.value as JsonObject }, options]
        : [{ name: 'message', payload: { body: click.get('label').text() ?? '' } }];
    }

    async function message(message: VisitorMessage, turn: Turn): Promise<void> {
      const session = new Session(turn);
      await session.state.checkpoint(message.id, [
        'session',
        'active',
        'context',
        'contact',
        'choices',
      ]);
      await Promise.all([session.load(idleMs), claimsOf(message, turn)]);
      const [packet, answered] = await packetFor(message, session);
      const tell = teller(session, turn, message.id);
      let shown = false;
      await session.touch();
      if (session.phase === 'ended') await session.begin();
      if (packet.name === 'start') await session.state.set('start', packet);
      if (session.phase === 'opening') {
        shown = await call(session, (await session.state.get('start')) ?? startPacket, turn, tell);
      }
      if (packet.name !== 'start') {
        if (session.withBot) shown = await call(session, packet, turn, tell);
        else if (session.phase !== 'ended' && !(await pass(session, packet, turn, message.id))) {
          throw new Fault('unreachable', 'The bot has handed over, and there is no handler.');
        }
      }
      // Done only after success, so that after a failure the same press still counts as a click.
      if (answered) await session.spend(answered);
      if (!shown) await turn.send(silence);
    }

    /** Nothing is done unless all of the request is in order. */
    async function push({ json }: RouteRequest): Promise<RouteResponse> {
      const body = new Field(json);
      const actions = actionsIn(body);
      const problems = (): string[] => body.problems.map(describeProblem);
      if (!actions.length || (Array.isArray(json) && json.length > mostEvents)) {
        return refusal(400, `Expected JSON: an event, or a list of up to ${mostEvents}.`);
      }
      for (const { cid, field } of actions) {
        if (!cid) field.get('info').get('cid').report('missing');
      }
      if (actions.some(({ cid, faulty }) => !cid || faulty))
        return refusal(400, problems().join('; '));

      const sessions = new Map<string | undefined, Session>();
      for (const cid of new Set(actions.map((action) => action.cid))) {
        const conversation = await host.conversation(conversationIdOf(cid));
        const session = conversation && (await new Session(conversation).load(idleMs));
        if (!session?.withBot || session.cid !== cid) return refusal(404, 'No such open session.');
        const waitMs = await host.limit(`userlike:${cid}`, pushesPerMinute, 60_000);
        if (waitMs) {
          const refused = refusal(429, `At most ${pushesPerMinute} requests a minute for a cid.`);
          return { ...refused, headers: { 'retry-after': String(Math.ceil(waitMs / 1000)) } };
        }
        sessions.set(cid, session);
      }
      for (const [cid, session] of sessions) {
        const turn = turnOf(session.conversation);
        const tell = teller(session, turn, randomId());
        const own = actions.filter((action) => action.cid === cid);
        await session.touch();
        if (!(await perform(own, session, tell)).forwardFailed) continue;
        // Not awaited: a bot with one thread takes no call until its own has been answered.
        call(session, forwardFailedPacket, turn, tell).catch((error) => host.fail(turn, error));
      }
      return { json: { problems: problems() } };
    }

    return {
      message,
      routes: ['/userlike', '/userlike/v1'].map((path) => ({
        path,
        credentials: ({ headers }) => [headers['security-token'], apiToken],
        handle: push,
      })),
    };
  },
});
