import { decode } from '../../../src/dialects/protocol.js';
import { describeProblem } from '../../../src/model/fault.js';

/** `Yes`, `Buy !buy` (an action), `Buy !!buy` (one without echo) or `Shop tab https://…`. */
function buttonLine({ label, intent }) {
  if (intent.kind === 'open') return `${label} ${intent.target} ${intent.url}`;
  return intent.action ? `${label} ${intent.silent ? '!!' : '!'}${intent.action}` : label;
}

/** A message is its blocks, text as a string, then `[button]`s. Other events stay as they are. */
export function shown(payload, options?) {
  return decode(payload, options).events.map((event) =>
    event.type === 'message'
      ? [
          ...event.message.blocks.map((block) => (block.kind === 'text' ? block.text : block)),
          ...(event.message.buttons ?? []).map((button) => `[${buttonLine(button)}]`),
        ]
      : event,
  );
}

export const problemsOf = (payload, options?) =>
  decode(payload, options).problems.map(describeProblem);

export const messagesOf = (payload) =>
  decode(payload).events.flatMap((event) => (event.type === 'message' ? event.message : []));

export const withButtons = (...buttons) => ({
  text: 'Pick',
  attributes: { attachment: { type: 'template', buttons } },
});
