import { readFileSync } from 'node:fs';

const samples = JSON.parse(readFileSync(new URL('../samples/tiledesk.json', import.meta.url)));

/** A payload from the playground's gallery. */
export const sample = (title) => samples.find((entry) => entry.title === title).payload;

/** `payload` with a reply button for each label. */
export function offering(payload, ...labels) {
  const buttons = labels.map((value) => ({ type: 'text', value }));
  const { attributes } = payload;
  const attachment = { type: 'template', ...attributes?.attachment, buttons };
  return { ...payload, attributes: { ...attributes, attachment } };
}

/** The visitor's words inside a bot's Markdown, where they must stay words. */
export const quoted = (words) =>
  String(words)
    .replace(/\s+/g, ' ')
    .replace(/[\\`*_[\]<>~|&]/g, '\\$&');
