import type { Block } from '../../model/blocks.js';
import type { Reply } from '../../model/buttons.js';
import type { Json, JsonObject } from '../../model/json.js';
import type { Utterance } from '../../model/outgoing.js';
import { Field } from '../field.js';
import { required } from '../parts.js';

// Small pieces that several platforms' dialects are made of.

/** What `read` makes of each field, without those that it gave up on. */
export function collect<T>(fields: readonly Field[], read: (field: Field) => T | undefined): T[] {
  return fields.flatMap((field) => read(field.object()) ?? []);
}

/** A table's entry for a word that came from outside, never one of `Object.prototype`. */
export function entryOf<T>(table: Readonly<Record<string, T>>, key = ''): T | undefined {
  return Object.hasOwn(table, key) ? table[key] : undefined;
}

/** Reports a `type` that the table lacks, and names those that it has. */
export function unknownType(type: Field, table: object, lost: string): undefined {
  const found = type.present ? 'not' : 'missing, and must be';
  return type.report(`${found} one of ${Object.keys(table).join(', ')}, so ${lost} is left out`);
}

/** Text to be shown as written, as these platforms show text that names no format. */
export function literalBlocks(text: string | undefined): Block[] {
  return text?.trim() ? [{ kind: 'text', text, literal: true }] : [];
}

export function contactBlock(name: string | undefined, phone: Field): Block[] {
  const number = required(phone, 'this contact');
  return number ? [{ kind: 'contact', name: name || number, phones: [number], emails: [] }] : [];
}

/** A page cannot read the visitor's number as a phone's app can, so it asks for it. */
export function phoneForm(submit: string, reply: Reply): Block {
  const field = { name: 'phone', type: 'tel', label: { term: 'phone' }, required: true } as const;
  return { kind: 'form', fields: [field], submit, reply };
}

/** The value that the dialect put on the button. It came back through storage, so it is reread. */
export function replyValue({ reply }: Utterance): Field {
  return new Field(reply?.value);
}

/** Part of a payload, to be sent back as it came. */
export function jsonOf(field: Field): Json | undefined {
  return field.present ? (field.value as Json) : undefined;
}

/** A form's answers by name, those from before the chat too. No platform has a shape for them. */
export function formOf(utterance: Utterance): JsonObject | undefined {
  const values = 'values' in utterance ? utterance.values : undefined;
  const { dialect, value } = utterance.reply ?? {};
  return values && { action: dialect === 'tiledesk' ? value : undefined, values };
}

/** An utterance as words, for formats that have no better way to carry it. */
export function wordsOf(utterance: Utterance): string {
  if (utterance.kind === 'location') return `${utterance.latitude},${utterance.longitude}`;
  if (utterance.kind === 'file') return `${utterance.file.url}\n${utterance.text ?? ''}`.trim();
  return utterance.kind === 'start' ? 'start' : (utterance.text ?? '');
}
