import type { ChatEvent, Delivery } from '../../model/events.js';
import type { DecodeOptions, Dialect } from '../dialect.js';
import type { Field } from '../field.js';
import { envelop } from './envelope.js';
import {
  buttonsOf,
  idOf,
  inputEvents,
  isHidden,
  messageEvents,
  profileEvents,
  proseOf,
  scopeOf,
  type Scope,
} from './message.js';

function streamEvents(scope: Scope, id: string, delta: Field, done?: boolean): ChatEvent[] {
  const { message, name } = scope;
  const events: ChatEvent[] = [];
  // When a CRLF is cut in two, the next piece brings the line break.
  const cutCrlf = typeof delta.value === 'string' && delta.value.endsWith('\r');
  const text = delta.text()?.slice(0, cutCrlf ? -1 : undefined);
  const generated = message.get('generated').flag();
  if (text) events.push({ type: 'delta', id, text, name, generated });
  if (!done) return events;

  const whole = message.get('text').text();
  const buttons = buttonsOf(scope);
  const fault = message.get('error').value ? 'cut' : undefined;
  if (whole) events.push({ type: 'replace', id, blocks: [{ kind: 'text', text: whole }] });
  events.push({ type: 'done', id, buttons: buttons.length ? buttons : undefined, fault });
  return [...profileEvents(scope), ...events, ...inputEvents(scope)];
}

/** Reads the plain wire's own frames, and leaves messages to `readMessage`. */
export function decodeWith(
  readMessage: (scope: Scope) => ChatEvent[],
  payload: Field,
  options: DecodeOptions,
): Pick<Delivery, 'id' | 'events'> {
  const control = payload.get('control').word();
  if (control === 'typing') {
    return { events: [{ type: 'typing', on: payload.get('on').flag() ?? true }] };
  }
  if (control) return { events: [] };

  const id = idOf(payload);
  const scope = scopeOf(payload, options);
  const delta = payload.get('delta');
  const done = payload.get('done').flag();
  const streams = delta.present || delta.value === '' || done;
  // The pieces of a stream share an id, which counts as seen only at the end.
  if (streams && id) {
    return { id: done ? id : undefined, events: streamEvents(scope, id, delta, done) };
  }
  if (delta.present) payload.get('id').report('missing, so this delta is left out');

  const events = [...profileEvents(scope), ...readMessage(scope)];
  if (!events.length && !payload.problems.length && !isHidden(scope)) {
    payload.report('has no text, media or buttons in any known format, so nothing is shown');
  }
  return { id, events };
}

const readText = (scope: Scope): ChatEvent[] =>
  isHidden(scope) ? [] : messageEvents(scope, { text: proseOf(scope.message) });

/** Whether `commonTiledesk` reads this payload just as the whole dialect does. */
export function isCommon(payload: Field): boolean {
  const type = payload.get('type');
  const rare = payload.get('attributes').parsed().get('commands', 'messagelabel', 'splits');
  const { value: text } = payload.get('text');
  const mayHoldTags = typeof text === 'string' && /\\|^[^\S\n\r]*td/im.test(text);
  return (
    !rare.present &&
    !payload.get('sources').present &&
    !mayHoldTags &&
    (!type.present || type.value === 'text')
  );
}

/** Text, buttons and streams: the part of the dialect that every visitor downloads. */
export const commonTiledesk: Dialect = {
  decode: (payload, options) => decodeWith(readText, payload, options),
  encode: envelop,
};
