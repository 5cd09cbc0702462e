import type { Block } from '../../model/blocks.js';
import type { ChatEvent } from '../../model/events.js';
import { isRecord } from '../../model/json.js';
import { limits } from '../../model/limits.js';
import type { Dialect } from '../dialect.js';
import type { Field } from '../field.js';
import { targetOf } from './buttons.js';
import { readGallery, readPreviews } from './cards.js';
import { decodeWith } from './common.js';
import { encode } from './encode.js';
import { readForm } from './form.js';
import { captionOf, readMedia } from './media.js';
import {
  isHidden,
  messageEvents,
  profileEvents,
  proseOf,
  senderOf,
  type Content,
  type Scope,
} from './message.js';
import type { ReadTag } from './microlanguage.js';
import { withSources } from './sources.js';
import { readTag, wait, withLineBreaks } from './tags.js';

const some = (block?: Block): Block[] => (block ? [block] : []);

function readContent(scope: Scope, type: string): Content {
  const { message, options } = scope;
  if (type === 'html') {
    const html = message.get('text').text();
    return { above: html?.trim() ? [{ kind: 'html', html }] : [] };
  }
  if (type === 'url_preview') return { above: some(readPreviews(scope)) };

  const text = withLineBreaks(proseOf(message));
  if (type === 'gallery') {
    return {
      text,
      below: some(readGallery(scope.attribute('attachment').object().get('gallery'))),
    };
  }
  if (type === 'form') {
    return { text, below: some(readForm(scope.attribute('form').object(), options.lang)) };
  }
  if (/^(image|file|frame|tts|audio|video)$/.test(type)) {
    const block = readMedia(type, message.get('metadata').object());
    return { text: captionOf(text, block), above: some(block) };
  }
  if (type !== 'text' && type !== 'redirect') {
    message.get('type').report('not a known type, so only the text and buttons are shown');
  }
  return { text };
}

function redirectEvents(metadata: Field): ChatEvent[] {
  const url = metadata.get('src').url('link', 'the redirect');
  if (!url) return [];
  return [{ type: 'navigate', url, target: targetOf(metadata.get('target').word(), url) }];
}

/** The two pieces of a server's news that concern the visitor: a person joins, the chat closes. */
function newsEvents(scope: Scope): ChatEvent[] {
  if (scope.attribute('subtype').word() === 'private') return [];
  const label = scope.attribute('messagelabel').parsed();
  const key = label.get('key').word();
  if (key === 'chat_closed') return [{ type: 'end' }];

  const member = label.get('parameters');
  const name = member.get('firstname', 'fullname').text()?.trim();
  const isPerson = !/^(bot_|system$)/.test(member.get('member_id').word() ?? '');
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
    const lose = (key: string, why: string): [] =>
      command.get(key).report(`${why}, so this command is left out`) ?? [];

    if (type === 'wait') {
      const time = command.get('time');
      const ms = time.number();
      return ms !== undefined ? wait(ms, time) : time.present ? [] : lose('time', 'missing');
    }
    if (type !== 'message') return lose('type', 'not message or wait');
    // The vendor's own `findSplits` puts the text on the command itself.
    const message = command.get('message').object();
    const body = isRecord(message.value) ? message : command.get('text').present && command;
    if (!body) return message.present ? [] : lose('message', 'missing');
    if (depth >= limits.nesting) return lose('message', `nested over ${limits.nesting} deep`);

    const part = partScope(scope, body, command === last);
    return [...profileEvents(part), ...readMessage(part, depth + 1, body === command)];
  });
}

/** Reads the tags of one text in which a gap counts as `\split:500`. */
function splittingAtBlankLines(): ReadTag {
  let wasBlank = false;
  return (line, source) => {
    const startsGap = !line.trim() && !wasBlank;
    wasBlank = !line.trim();
    return startsGap ? { event: wait(500, source) } : readTag(line, source);
  };
}

function readMessage(scope: Scope, depth = 0, isBareText = false): ChatEvent[] {
  const commands = scope.attribute('commands').items();
  if (commands.length) return commandEvents(scope, commands, depth);
  if (isHidden(scope)) return newsEvents(scope);

  const { message } = scope;
  const type = (!isBareText && message.get('type').word()) || 'text';
  const tags = scope.attribute('splits').flag() ? splittingAtBlankLines() : readTag;
  const events = messageEvents(scope, readContent(scope, type), tags);
  return type === 'redirect'
    ? [...events, ...redirectEvents(message.get('metadata').object())]
    : events;
}

/** The whole dialect. A browser fetches it for the first payload that `commonTiledesk` lacks. */
export const tiledesk: Dialect = {
  decode: (payload, options) => withSources(payload, decodeWith(readMessage, payload, options)),
  encode,
};
