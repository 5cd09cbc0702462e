import type { Block, CardBlock, Fact, LocationBlock } from '../model/blocks.js';
import type { Button } from '../model/buttons.js';
import type { ChatEvent, InputRequest } from '../model/events.js';
import { isRecord } from '../model/json.js';
import type { Label } from '../model/terms.js';
import type { Field } from './field.js';

// Readers for the small things that several lazy dialects have in common.

/** What one message shows and asks for. */
export interface Content {
  readonly blocks: readonly Block[];
  readonly buttons?: readonly Button[];
  readonly input?: InputRequest;
}

export type Media = NonNullable<CardBlock['media']>;

/** No message when there is nothing to show, so that no bubble is blank. */
export function eventsOf({ blocks, buttons, input }: Content, id?: string): ChatEvent[] {
  const message = { id, blocks, buttons: buttons?.length ? buttons : undefined };
  return [
    ...(blocks.length || message.buttons ? [{ type: 'message', message } as const] : []),
    ...(input ? [{ type: 'input', input } as const] : []),
  ];
}

export function textBlocks(text: string | undefined): Block[] {
  return text?.trim() ? [{ kind: 'text', text }] : [];
}

/** Text that must be there. `lost` names what its absence costs, such as "this button". */
export function required(field: Field, lost: string): string | undefined {
  const text = field.text();
  if (text?.trim()) return text;
  return field.present && text === undefined
    ? undefined
    : field.report(`missing, so ${lost} is left out`);
}

/** A fact, or none when its value is missing. */
export function fact(label: Label | undefined, value: Fact['value'] | undefined): Fact[] {
  return value ? [{ label: label ?? '', value }] : [];
}

/** An ISO 8601 date is shown in the visitor's locale, any other as written. */
export function dateOf(field: Field): Fact['value'] | undefined {
  const date = field.text()?.trim();
  return date && /^\d{4}-\d\d-\d\d(T|$)/.test(date) && Date.parse(date) ? { date } : date;
}

/** An address on one line, from text or from the parts of an object in the order sent. */
export function addressOf(field: Field): string | undefined {
  const { value } = field.parsed();
  if (!isRecord(value)) return field.text();
  const parts = Object.values(value).filter((part) => /^(string|number)$/.test(typeof part));
  return parts.filter(Boolean).join(', ');
}

/** The last part of a URL's path, to name a file that has no name. */
export function fileName(url: string): string {
  const name = url.split(/[?#]/, 1)[0]?.split('/').findLast(Boolean) ?? url;
  try {
    return decodeURIComponent(name);
  } catch {
    return name;
  }
}

/** `kind` is `image`, `audio` or `video`; anything else is a file to download. */
export function mediaOf(kind: string | undefined, link: Field, name?: string): Media | undefined {
  const plays = kind === 'image' || kind === 'audio' || kind === 'video';
  const url = link.url(plays ? 'media' : 'link', `this ${plays ? kind : 'file'}`);
  if (!url) return undefined;
  return plays ? { kind, url } : { kind: 'file', url, name: name ?? fileName(url) };
}

export function locationOf(place: Field, title?: string, text?: string): LocationBlock[] {
  const degrees = (key: string, most: number): number | undefined => {
    const field = place.get(key, key.slice(0, 3));
    const value = field.number();
    return value !== undefined && Math.abs(value) <= most
      ? value
      : field.report(`not a number from -${most} to ${most}, so this location is left out`);
  };
  const latitude = degrees('latitude', 90);
  const longitude = degrees('longitude', 180);
  return latitude === undefined || longitude === undefined
    ? []
    : [{ kind: 'location', latitude, longitude, title, text }];
}

/** One card stands alone, several scroll. */
export function cardsOf(cards: readonly CardBlock[]): Block[] {
  return cards.length > 1 ? [{ kind: 'carousel', cards }] : [...cards];
}
