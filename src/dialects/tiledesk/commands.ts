import type { ChatEvent } from '../../model/events.js';
import { isRecord } from '../../model/json.js';
import { limits } from '../../model/limits.js';
import { joinEvents } from '../common/join.js';
import type { Field } from '../field.js';
import { avatarOf, profileEvents, senderOf, type Scope } from './message.js';
import { wait } from './tags.js';

export { readControl } from './controls.js';

/** Of a server's hidden messages, two concern the visitor: a person joins, and the chat closes. */
export function systemEvents(scope: Scope): ChatEvent[] {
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
  const avatar = member.get('avatar').url('media');
  return joinEvents({ id: scope.nextId(), time: scope.time }, name, avatar);
}

/** A part inherits the sender and the attributes, but only the last one gets the buttons. */
function partScope(outer: Scope, message: Field, isLast: boolean): Scope {
  const attributes = message.get('attributes').object();
  const inherits = (name: string): boolean =>
    name === 'attachment' ? isLast : !/^(commands|updateUser)/.test(name);
  const name = senderOf(message) ?? outer.name;
  return {
    ...outer,
    depth: outer.depth + 1,
    message,
    name,
    // Another sender does not get this one's picture.
    avatar: avatarOf(message) ?? (name === outer.name ? outer.avatar : undefined),
    attribute(key) {
      const own = attributes.get(key);
      return own.present || !inherits(key) ? own : outer.attribute(key);
    },
  };
}

/** Several messages and the pauses between them. `readMessage` reads each message. */
export function commandEvents(
  scope: Scope,
  commands: Field[],
  readMessage: (part: Scope, isTextOnly: boolean) => ChatEvent[],
): ChatEvent[] {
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
    if (scope.depth >= limits.nesting)
      return leaveOut('message', `nested over ${limits.nesting} deep`);

    const part = partScope(scope, body, command === last);
    return [...profileEvents(part), ...readMessage(part, body === command)];
  });
}
