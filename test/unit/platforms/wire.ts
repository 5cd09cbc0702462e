import { decodeAll } from '../../../src/dialects/all.js';
import { encodeLazily } from '../../../src/dialects/lazy.js';
import { describeProblem } from '../../../src/model/fault.js';

/** What a payload shows, as plain data. `blocks` and `buttons` are those of all its messages. */
export function read(payload, options = {}) {
  const deliveries = JSON.parse(JSON.stringify(decodeAll(payload, options)));
  const events = deliveries.flatMap((delivery) => delivery.events);
  const messages = events.flatMap((event) => event.message ?? []);
  return {
    id: deliveries[0]?.id,
    dialect: deliveries[0]?.dialect,
    events,
    messages,
    blocks: messages.flatMap((message) => message.blocks),
    buttons: messages.flatMap((message) => message.buttons ?? []),
    input: events.find((event) => event.type === 'input')?.input,
    problems: deliveries.flatMap((delivery) => delivery.problems).map(describeProblem),
  };
}

/** The frame that the widget sends for an utterance. */
export async function frameOf(
  utterance,
  { id = 'm1', conversationId = 'c1', visitor = {}, page = undefined } = {},
) {
  const frame = await encodeLazily({ id, conversationId, utterance, visitor, page });
  return JSON.parse(JSON.stringify(frame));
}

export const choice = ({ label, intent }) => ({ kind: 'choice', text: label, reply: intent.reply });

export const press = (button) => frameOf(choice(button));
