import type { Field } from '../field.js';
import type { Content } from '../parts.js';
import { readInteractive, type MakeReply } from './interactive.js';
import { mediaTypes, readMedia } from './media.js';
import { readTemplate } from './template.js';
import { paragraphs } from './text.js';

/** Reads a WhatsApp message, or returns `undefined` when the shape is another platform's. */
export function readWhatsApp(message: Field, reply: MakeReply): Content | undefined {
  const interactive = message.get('interactive').object();
  if (interactive.present) return readInteractive(interactive, reply);
  if (message.get('template', 'templateContent').present) return readTemplate(message, reply);
  const body = message.get('text').get('body').text();
  if (body) return { blocks: paragraphs(undefined, body) };
  const type = message.get('type').word() ?? '';
  if (!mediaTypes.includes(type)) return undefined;
  const caption = message.get(type).get('caption').text();
  return { blocks: [...readMedia(message), ...paragraphs(undefined, caption)] };
}
