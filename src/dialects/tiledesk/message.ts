import type { Block } from '../../model/blocks.js';
import type { Button } from '../../model/buttons.js';
import type { ChatEvent } from '../../model/events.js';
import { limits } from '../../model/limits.js';
import type { DecodeOptions } from '../dialect.js';
import type { Field } from '../field.js';
import { readButtons } from './buttons.js';
import { readMicrolanguage, type ReadLines } from './microlanguage.js';

/** A payload, or a message in its `commands`, with what it inherits. */
export interface Scope {
  readonly message: Field;
  readonly options: DecodeOptions;
  readonly name?: string;
  readonly avatar?: string;
  readonly time?: number;
  /** How many `commands` it is inside. */
  readonly depth: number;
  attribute(name: string): Field;
  /** The payload's id for its first message, and one derived from it for each later one. */
  nextId(): string | undefined;
}

/** A message's text, and the blocks that its `type` puts above and below that. */
export interface Content {
  readonly text?: string;
  readonly above?: readonly Block[];
  readonly below?: readonly Block[];
  /** What happens once it has been shown. */
  readonly after?: readonly ChatEvent[];
}

export const idOf = (payload: Field): string | undefined => payload.get('id', 'message_id').text();

export const senderOf = (message: Field): string | undefined =>
  message.get('senderFullname', 'sender_fullname').text()?.trim();

export const avatarOf = (message: Field): string | undefined =>
  message.get('senderAvatar').url('media');

export function scopeOf(payload: Field, id: string | undefined, options: DecodeOptions): Scope {
  const attributes = payload.get('attributes').object();
  const time = Number(payload.get('timestamp').value);
  let count = 0;
  return {
    message: payload,
    options,
    depth: 0,
    name: senderOf(payload),
    avatar: avatarOf(payload),
    // Anything outside this range is in another unit than milliseconds.
    time: time > 1e11 && time < 1e13 ? time : undefined,
    attribute: (name) => attributes.get(name),
    nextId: () => (id && count++ ? `${id}#${count}` : id),
  };
}

export function isHidden(scope: Scope): boolean {
  return /^(info|private)\b/.test(scope.attribute('subtype').word() ?? '');
}

export function buttonsOf(scope: Scope): Button[] {
  const attached = scope.attribute('attachment').object().get('buttons');
  return readButtons(attached.present ? attached : scope.message.get('buttons'));
}

export const trimmedText = (message: Field): string => message.get('text').text()?.trim() ?? '';

export function profileEvents(scope: Scope): ChatEvent[] {
  const name = scope.attribute('updateUserFullname').text()?.trim();
  const email = scope.attribute('updateUserEmail').text()?.trim();
  const visitor = { ...(name && { name }), ...(email && { email }) };
  return name || email ? [{ type: 'profile', visitor }] : [];
}

export function inputEvents(scope: Scope): ChatEvent[] {
  if (!scope.attribute('disableInputMessage').flag()) return [];
  const placeholder = scope.attribute('inputMessagePlaceholder').text();
  return [{ type: 'input', input: { locked: true, placeholder } }];
}

/** The bubbles of one message, several when its text splits, and what follows each. */
export function messageEvents(scope: Scope, content: Content, readLines?: ReadLines): ChatEvent[] {
  const { text = '', above = [], below = [] } = content;
  const source = scope.message.get('text');
  const own = buttonsOf(scope);
  const parsedAlready = own.length > 0 || scope.attribute('_raw_message').present;
  const tags =
    scope.attribute('microlanguage').flag() ?? (!parsedAlready && scope.options.microlanguage);
  const passages =
    tags === false || !(readLines ?? /^\*\s/m.test(text))
      ? [{ text, media: [], buttons: [], after: [] }]
      : readMicrolanguage(text, source, tags, readLines);

  const capped = <Item>(items: Item[], most: number, what: string): Item[] => {
    if (items.length <= most) return items;
    source.report(`more than ${most} ${what}, so the rest are left out`);
    return items.slice(0, most);
  };

  const events: ChatEvent[] = [];
  capped(passages, limits.items, 'parts').forEach((passage, at, { length }) => {
    const last = at === length - 1;
    const blocks = capped([...(at ? [] : above), ...passage.media], limits.items, 'media tags');
    if (passage.text) blocks.push({ kind: 'text', text: passage.text });
    if (last) blocks.push(...below);
    const offered = capped([...passage.buttons, ...(last ? own : [])], limits.buttons, 'buttons');
    const buttons = offered.length ? offered : undefined;
    if (blocks.length || buttons) {
      const { name, avatar, time } = scope;
      events.push({
        type: 'message',
        message: { id: scope.nextId(), name, avatar, time, blocks, buttons },
      });
    }
    if (last) events.push(...inputEvents(scope));
    events.push(...passage.after);
  });
  return events;
}
