import type { ChatEvent } from '../../model/events.js';
import type { Field } from '../field.js';

/** Content with its media type. LIME nests these, mostly as `{type, value}`. */
export interface Document {
  readonly type: Field;
  readonly value: Field;
}

/** Where a document stands: in whose message, how deep, and inside what. */
export interface Scope {
  readonly from: 'visitor' | 'bot';
  readonly depth: number;
  readonly sensitive: boolean;
  /** Reads a document inside this one. */
  read(document: Document, sensitive?: boolean): ChatEvent[];
}

export type Reader = (content: Field, scope: Scope) => ChatEvent[];

export const plainText = 'text/plain';

export function mimeOf(name: string): string {
  return `application/vnd.lime.${name}+json`;
}

/** The short name of a media type: `select`, `ticket`, `text`, `json`. Others stay whole. */
export function nameOf(type: Field): string {
  const mime = type.word()?.split(';', 1)[0]?.trim() ?? plainText;
  if (mime === plainText || mime === 'plain/text') return 'text';
  return /^application\/(?:vnd\.(?:lime|iris)\.)?([\w-]+)(?:\+json)?$/.exec(mime)?.[1] ?? mime;
}

/** The document in a `{type, value}` wrapper. Bare text stands for a plain text document. */
export function unwrap(wrapper: Field): Document {
  const field = wrapper.parsed();
  const bare = typeof field.value !== 'object';
  return { type: field.get('type'), value: bare ? field : field.get('value', 'content') };
}

/** Blip allows formatting tags in labels and titles, which are plain text here. */
export function plain(field: Field): string | undefined {
  const text = field
    .text()
    ?.replace(/<(\/?(b|i|u|s|em|strong)|(br ?\/?))>/gi, (...tag) => (tag[3] ? ' ' : ''));
  return text?.trim() || undefined;
}
