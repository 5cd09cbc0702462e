import type { ChatEvent, Delivery } from '../../model/events.js';
import { isRecord } from '../../model/json.js';
import { limits } from '../../model/limits.js';
import type { DecodeOptions, Dialect } from '../dialect.js';
import type { Field } from '../field.js';
import { targetOf } from './buttons.js';
import { readContent } from './content.js';
import { encode } from './encode.js';
import {
  idOf,
  isHidden,
  messageEvents,
  profileEvents,
  scopeOf,
  senderOf,
  type Scope,
} from './message.js';
import type { ReadTag } from './microlanguage.js';
import { streamEvents } from './stream.js';
import { readTag, wait } from './tags.js';

function redirectEvents(metadata: Field): ChatEvent[] {
  const url = metadata.get('src').url('link', 'the redirect');
  if (!url) return [];
  return [{ type: 'navigate', url, target: targetOf(metadata.get('target').word(), url) }];
}

/** Of a server's hidden messages, two concern the visitor: a person joins, and the chat closes. */
function systemEvents(scope: Scope): ChatEvent[] {
  if (scope.attribute('subtype').word() === 'private') return [];
  const label = scope.attribute('messagelabel').parsed();
  const key = label.get('key').word();
  if (key === 'chat_closed') return [{ type: 'end' }];

  const member = label.get('parameters');
  const name = member.get('firstname', 'fullname').text()?.trim();
  const id = member.get('member_id').text() ?? '';
  // The server also announces the visitor, with their id in place of a name.
  const isPerson = !/^(bot_|system$)/i.test(id) && name !== id;
  if (key !== 'member_joined_group' || !name || !isPerson) return [];
  const blocks = [{ kind: 'notice', label: { term: 'joined', name } } as const];
  return [
    { type: 'message', message: { id: scope.nextId(), from: 'system', time: scope.time, blocks } },
    { type: 'agent', name },
  ];
}

/** A part inherits the sender and the attributes, but only the last one gets the buttons. */
function partScope(outer: Scope, message: Field, isLast: boolean): Scope {
  const attributes = message.get('attributes').object();
  const inherits = (name: string): boolean =>
    name === 'attachment' ? isLast : !/^(commands|updateUser)/.test(name);
  return {
    ...outer,
    message,
    name: senderOf(message) ?? outer.name,
    attribute(name) {
      const own = attributes.get(name);
      return own.present || !inherits(name) ? own : outer.attribute(name);
    },
  };
}

function commandEvents(scope: Scope, commands: Field[], depth: number): ChatEvent[] {
  const typeOf = (command: Field): string => command.get('type').word() ?? 'message';
  const last = commands.findLast((command) => typeOf(command) === 'message');
  return commands.flatMap((command) => {
    const type = typeOf(command);
    const leaveOut = (key: string, why: string): [] =>
      command.get(key).report(`${why}, so this command is left out`) ?? [];

    if (type === 'wait') {
      const time = command.get('time');
      const ms = time.number();
      return ms !== undefined ? wait(ms, time) : time.present ? [] : leaveOut('time', 'missing');
    }
    if (type !== 'message') return leaveOut('type', 'not message or wait');
    // The vendor's own `findSplits` puts the text on the command itself.
    const message = command.get('message').object();
    const body = isRecord(message.value) ? message : command.get('text').present && command;
    if (!body) return message.present ? [] : leaveOut('message', 'missing');
    if (depth >= limits.nesting) return leaveOut('message', `nested over ${limits.nesting} deep`);

    const part = partScope(scope, body, command === last);
    return [...profileEvents(part), ...readMessage(part, depth + 1, body === command)];
  });
}

/** Reads the tags of one text in which a run of blank lines counts as `\split:500`. */
function splittingAtBlankLines(): ReadTag {
  let wasBlank = false;
  return (line, source) => {
    const startsGap = !line.trim() && !wasBlank;
    wasBlank = !line.trim();
    return startsGap ? { event: wait(500, source) } : readTag(line, source);
  };
}

function readMessage(scope: Scope, depth = 0, isTextOnly = false): ChatEvent[] {
  const commands = scope.attribute('commands').items();
  if (commands.length) return commandEvents(scope, commands, depth);
  if (isHidden(scope)) return systemEvents(scope);

  const { message } = scope;
  const type = (!isTextOnly && message.get('type').word()) || 'text';
  const tags = scope.attribute('splits').flag() ? splittingAtBlankLines() : readTag;
  const events = messageEvents(scope, readContent(scope, type), tags);
  return type === 'redirect'
    ? [...events, ...redirectEvents(message.get('metadata').object())]
    : events;
}

function decode(payload: Field, options: DecodeOptions): Pick<Delivery, 'id' | 'events'> {
  const control = payload.get('control').word();
  if (control === 'typing') {
    return { events: [{ type: 'typing', on: payload.get('on').flag() ?? true }] };
  }
  if (control) return { events: [] };

  const id = idOf(payload);
  const scope = scopeOf(payload, id, options);
  const delta = payload.get('delta');
  const done = payload.get('done').flag();
  const isStreamed = delta.present || delta.value === '' || done;
  // The pieces of a stream share an id, which counts as seen only at the end.
  if (isStreamed && id) {
    return { id: done ? id : undefined, events: streamEvents(scope, id, delta, done) };
  }
  if (delta.present) payload.get('id').report('missing, so this delta is left out');

  const events = [...profileEvents(scope), ...readMessage(scope)];
  if (!events.length && !payload.problems.length && !isHidden(scope)) {
    payload.report('has no text, media or buttons in any known format, so nothing is shown');
  }
  return { id, events };
}

/** Tiledesk's messages, and the plain wire's own frames for typing and streams. */
export const tiledesk: Dialect = { decode, encode };
