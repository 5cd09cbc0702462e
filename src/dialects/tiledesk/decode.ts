import type { ChatEvent, Delivery } from '../../model/events.js';
import { anyReasoningTag } from '../../model/reasoning.js';
import type { DecodeOptions } from '../dialect.js';
import type { Field } from '../field.js';
import {
  idOf,
  isHidden,
  messageEvents,
  profileEvents,
  scopeOf,
  trimmedText,
  type Content,
  type Scope,
} from './message.js';
import { sourceBlocks, streamEvents } from './stream.js';

/** The modules that only some payloads need. A browser fetches each on first use. */
export interface Readers {
  commands(): typeof import('./commands.js');
  content(): typeof import('./content.js');
  literals(): typeof import('./literal-parts.js');
  tags(): typeof import('./tags.js');
  /** Missing where the server is never told of the tools of the page. */
  toolCalls?(): typeof import('./tool-calls.js');
}

const mayHaveLiterals = (text: string): boolean =>
  /```|~~~/.test(text) || anyReasoningTag.test(text);

function readMessage(scope: Scope, readers: Readers, isTextOnly = false): ChatEvent[] {
  const commands = scope.attribute('commands').items();
  if (commands.length) {
    return readers
      .commands()
      .commandEvents(scope, commands, (part, isText) => readMessage(part, readers, isText));
  }
  if (isHidden(scope)) {
    return scope.attribute('messagelabel').present ? readers.commands().systemEvents(scope) : [];
  }

  const { message } = scope;
  const type = (!isTextOnly && message.get('type').word()) || 'text';
  const written = trimmedText(message);
  const splits = scope.attribute('splits').flag();
  const tags = splits || /\\|^td/im.test(written) ? readers.tags() : undefined;
  const text = tags?.withLineBreaks(written) ?? written;
  const content: Content =
    type === 'text' ? { text } : readers.content().readContent(scope, type, text);
  const below = [...(content.below ?? []), ...sourceBlocks(message)];
  let readLines = splits ? tags?.readSplittingAtBlankLines : tags?.readLines;
  if ((tags || /^\*\s/m.test(text)) && mayHaveLiterals(text)) {
    readLines = readers.literals().skippingLiterals(readLines);
  }
  return [...messageEvents(scope, { ...content, below }, readLines), ...(content.after ?? [])];
}

/** Reads Tiledesk's messages, and the plain wire's own frames. */
export function decode(
  payload: Field,
  options: DecodeOptions,
  readers: Readers,
): Pick<Delivery, 'id' | 'events'> {
  const control = payload.get('control').word();
  if (control === 'typing') {
    return { events: [{ type: 'typing', on: payload.get('on').flag() ?? true }] };
  }
  if (control) return readers.commands().readControl(control, payload);

  const id = idOf(payload);
  const scope = scopeOf(payload, id, options);
  if (readers.toolCalls && payload.get('toolCalls').items().length)
    return readers.toolCalls().readToolCalls(scope, id);
  const delta = payload.get('delta');
  const done = payload.get('done').flag();
  const isStreamed = delta.present || delta.value === '' || done;
  // The pieces of a stream share an id, which counts as seen only at the end.
  if (isStreamed && id) {
    return { id: done ? id : undefined, events: streamEvents(scope, id, delta, done) };
  }
  if (delta.present) payload.get('id').report('missing, so this delta is left out');

  const events = [...profileEvents(scope), ...readMessage(scope, readers)];
  if (!events.length && !payload.problems.length && !isHidden(scope)) {
    payload.report('has no text, media or buttons in any known format, so nothing is shown');
  }
  return { id, events };
}
