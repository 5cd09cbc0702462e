import { readFileSync } from 'node:fs';

/** The payloads of one file of the playground's gallery, by title. */
export function samplesIn(file) {
  const samples = JSON.parse(readFileSync(new URL(`../samples/${file}.json`, import.meta.url)));
  return (title) => samples.find((entry) => entry.title === title).payload;
}

export const sample = samplesIn('tiledesk');

/** `payload` with a reply button for each label. */
export function offering(payload, ...labels) {
  const buttons = labels.map((value) => ({ type: 'text', value }));
  const { attributes } = payload;
  const attachment = { type: 'template', ...attributes?.attachment, buttons };
  return { ...payload, attributes: { ...attributes, attachment } };
}

/** A message that repeats the visitor's words, so no tag in them may be carried out. */
export const withoutTags = (text) => ({ text, attributes: { microlanguage: false } });

// Markdown leaves web addresses and the underscores inside words as they are, backslashes and all.
const addressOrMark =
  /((?<![\w@.])(?:https?:\/\/|www\.)[!#-;=?-_a-~]+|(?<=[\p{L}\d])_+)|[\\`*_[\]<>~|]|&(?=#?\w+;)/giu;

/** The visitor's words inside a bot's Markdown, where they must stay words. */
export const escaped = (words) =>
  String(words)
    .replace(/\s+/g, ' ')
    .replace(addressOrMark, (mark, kept) => kept ?? `\\${mark}`);

/** Indented, since no text inside can end such a code block. */
export const codeBlock = (value) => JSON.stringify(value, null, 2).replace(/^/gm, '    ');
