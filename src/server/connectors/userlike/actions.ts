import { jsonOf } from '../../../dialects/common/platform.js';
import type { Field } from '../../../dialects/field.js';
import { clicksOf, userlike } from '../../../dialects/userlike/index.js';
import type { ChatEvent } from '../../../model/events.js';
import { isRecord, type JsonObject } from '../../../model/json.js';
import { contextBytes, type Session } from './session.js';

/** One event that the bot triggers, read and checked. */
export interface Action {
  readonly field: Field;
  readonly cid?: string;
  readonly name: string;
  readonly payload: Field;
  /** Left out when it is empty or not allowed, so that the one before stays. */
  readonly context?: JsonObject;
  /** The API refuses a request that holds such an event. */
  readonly faulty: boolean;
  /** What it does in the widget. */
  readonly events: readonly ChatEvent[];
}

/** Gives an event to the owner's handler. False when there is none, or it throws. */
export type Tell = (packet: JsonObject) => Promise<boolean>;

export interface Outcome {
  readonly shown: boolean;
  /** The bot asked to be told if the forward fails. */
  readonly forwardFailed: boolean;
}

/** These change what operators see, and may show the visitor nothing. */
const keepsRecords = (name: string): boolean =>
  /^(contact_update|conversation_update|note_create)$/.test(name);

export function readAction(field: Field): Action {
  const packet = field.get('packet').object();
  const info = field.get('info').object();
  const given = info.get('context').object();
  const context = isRecord(given.value) ? (given.value as JsonObject) : {};
  const tooLarge = Buffer.byteLength(JSON.stringify(context)) > contextBytes;
  if (tooLarge) given.report(`larger than ${contextBytes} bytes, so it is ignored`);
  const name = packet.get('name').word() ?? '';
  const { events } = userlike.decode(field, {});
  return {
    field,
    cid: info.get('cid').text(),
    name,
    payload: packet.get('payload').object(),
    context: tooLarge || !Object.keys(context).length ? undefined : context,
    faulty:
      tooLarge ||
      (given.present && !isRecord(given.value)) ||
      !(events.length || keepsRecords(name)),
    events,
  };
}

const packetOf = ({ name, payload }: Action): JsonObject => ({
  name,
  payload: jsonOf(payload) ?? {},
});

/** The packet for the browser, without the context or anything else meant for operators. */
function frameOf(action: Action): JsonObject {
  const [first] = action.events;
  const packet = packetOf(action);
  return {
    packet: first?.type === 'profile' ? { ...packet, payload: { ...first.visitor } } : packet,
  };
}

/** Does what the events say, in order, until one of them ends the bot's session. */
export async function perform(
  actions: readonly Action[],
  session: Session,
  tell: Tell,
): Promise<Outcome> {
  const lastSeen = actions.findLastIndex(({ name, events }) => name !== 'delay' && events.length);
  let shown = false;
  let forwardFailed = false;
  for (const [at, action] of actions.entries()) {
    const { name, payload, context, events, field } = action;
    if (!session.withBot && !keepsRecords(name)) {
      field.report('comes after the session has ended, so it is left out');
      continue;
    }
    if (context) await session.state.set('context', context);
    if (name === 'contact_update') await session.update('contact', payload);
    else if (name === 'conversation_update') await session.update('conversation', payload);
    else if (name === 'end') await session.enter('ended');
    else if (name === 'note_create' && !(await tell(packetOf(action)))) {
      field.report('no handler took this note, so it is dropped');
    } else if (events[0]?.type === 'handoff') {
      const taken = await tell(packetOf(action));
      if (!taken && name !== 'abort' && payload.get('on_failure').word() === 'feedback') {
        forwardFailed = true;
        continue;
      }
      await session.enter(taken ? 'operator' : 'unassigned');
    }
    // A delay holds back only what follows it in the same response.
    if (!events.length || at > lastSeen) continue;
    await session.offer(clicksOf(field));
    await session.conversation.send(frameOf(action));
    shown ||= events.some(({ type }) => type === 'message');
  }
  return { shown, forwardFailed };
}
