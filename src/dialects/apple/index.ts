import type { Block, FormField, ListRow } from '../../model/blocks.js';
import type { JsonObject } from '../../model/json.js';
import type { Utterance } from '../../model/outgoing.js';
import { collect, replyValue, wordsOf } from '../common/platform.js';
import { escapeMarkdown } from '../common/spans.js';
import type { Dialect } from '../dialect.js';
import { Field } from '../field.js';
import { eventsOf, required } from '../parts.js';

interface Item {
  readonly identifier: string;
  readonly title: string;
  readonly subtitle?: string;
  readonly image?: string;
}

interface Section {
  readonly title?: string;
  readonly multiple?: boolean;
  readonly items: readonly Item[];
}

/** By `order`, and as written where it is equal or missing. */
function ordered(list: Field): Field[] {
  return list
    .items()
    .map((field) => ({ field, order: field.get('order').number() ?? 0 }))
    .sort((a, b) => a.order - b.order)
    .map(({ field }) => field);
}

/** Pictures travel inside the message as base64; some providers give a `url` instead. */
function readImages(list: Field): Map<string | undefined, string | undefined> {
  const images = collect(list.items(), (image) => {
    const { value } = image.get('data');
    const inline = typeof value === 'string' ? `data:image/png;base64,${value}` : undefined;
    const source = inline ? new Field(inline, image.problems, image.path) : image.get('url');
    const identifier = required(image.get('identifier'), 'this image');
    return identifier ? { identifier, url: source.url('media', 'this image') } : undefined;
  });
  return new Map(images.map(({ identifier, url }) => [identifier, url]));
}

function readSections(data: Field): Section[] {
  const picker = data.get('listPicker').object();
  const images = readImages(data.get('images'));
  const readItem = (item: Field): Item | undefined => {
    const title = required(item.get('title'), 'this item');
    if (!title) return undefined;
    const image = images.get(item.get('imageIdentifier').text());
    const identifier = item.get('identifier').text() ?? title;
    return { identifier, title, subtitle: item.get('subtitle').text(), image };
  };
  return collect(ordered(picker.get('sections')), (section) => ({
    title: section.get('title').text(),
    multiple: section.get('multipleSelection').flag() ?? picker.get('multipleSelection').flag(),
    items: collect(ordered(section.get('items')), readItem),
  })).filter((section) => section.items.length);
}

const cardOf = ({ title, subtitle, image }: Partial<Item>): ListRow => ({
  kind: 'card',
  title,
  text: subtitle && escapeMarkdown(subtitle),
  media: image ? { kind: 'image', url: image } : undefined,
});

/** What the answer repeats of a section. */
const sectionInAnswer = ({ title, items }: Section): JsonObject => ({
  title,
  items: items.map(({ identifier, title }) => ({ identifier, title })),
});

function listOf(sections: Section[], heading: Partial<Item>, request?: string): Block {
  const rowOf = (section: Section, item: Item): ListRow => {
    const value = { request, sections: [sectionInAnswer({ ...section, items: [item] })] };
    const intent = { kind: 'reply', reply: { dialect: 'apple', value } } as const;
    return { ...cardOf(item), choose: { label: item.title, intent } };
  };
  return {
    kind: 'list',
    header: heading.title ? cardOf(heading) : undefined,
    sections: sections.map((section) => ({
      title: section.title === heading.title ? undefined : section.title,
      rows: section.items.map((item) => rowOf(section, item)),
    })),
  };
}

/** Field `2` holds the choice in the third section; box `2.0` ticks that section's first item. */
function formOf(sections: Section[], heading: Partial<Item>, request?: string): Block {
  const labelOf = ({ title, subtitle }: Item): string =>
    subtitle ? `${title} · ${subtitle}` : title;
  const fields = sections.flatMap(({ title = '', multiple, items }, at): FormField[] => {
    if (!multiple) {
      const options = items.map((item) => ({ label: labelOf(item), value: item.identifier }));
      return [{ name: `${at}`, type: 'select', label: title || (heading.title ?? ''), options }];
    }
    const boxes = items.map(
      (item, box) =>
        ({ name: `${at}.${box}`, type: 'checkbox', label: escapeMarkdown(labelOf(item)) }) as const,
    );
    const titled = title && title !== heading.title;
    return titled
      ? [{ name: `${at}`, type: 'static', label: escapeMarkdown(title) }, ...boxes]
      : boxes;
  });
  if (heading.subtitle)
    fields.unshift({ name: 'subtitle', type: 'static', label: escapeMarkdown(heading.subtitle) });
  const reply = { dialect: 'apple', value: { request, sections: sections.map(sectionInAnswer) } };
  return { kind: 'form', title: heading.title, fields, requireOne: true, reply };
}

/** The sections of an answer, each with the items that were picked in it. */
export function pickedSections(
  utterance: Utterance,
): { title?: string; items: { identifier?: string; title?: string }[] }[] {
  const values = utterance.kind === 'form' ? utterance.values : undefined;
  return replyValue(utterance)
    .get('sections')
    .items()
    .map((section, at) => ({
      title: section.get('title').text(),
      items: section
        .get('items')
        .items()
        .map((item) => ({
          identifier: item.get('identifier').text(),
          title: item.get('title').text(),
        }))
        .filter((item, box) => !values || values[`${at}.${box}`] || values[at] === item.identifier),
    }))
    .filter((section) => section.items.length);
}

/** The list picker of Apple Messages for Business, with or without its envelope. */
export const apple: Dialect = {
  decode(payload) {
    const id = payload.get('id').text();
    const inside = (field: Field, key: string): Field =>
      field.get(key).present ? field.get(key).object() : field;
    const interactive = inside(payload, 'interactiveData');
    const data = inside(interactive, 'data');
    const sections = readSections(data);
    if (!sections.length) {
      data.get('listPicker').report('missing or without items, so this message is left out');
      return { id, events: [] };
    }
    const received = interactive.get('receivedMessage').object();
    const heading = {
      title: received.get('title').text(),
      subtitle: received.get('subtitle').text(),
    };
    const build = sections.some((section) => section.multiple) ? formOf : listOf;
    const block = build(sections, heading, data.get('requestIdentifier').text());
    return { id, events: eventsOf({ blocks: [block] }, id) };
  },

  encode({ conversationId, utterance }) {
    const envelope = { v: 1, sourceId: conversationId };
    const value = replyValue(utterance);
    if (!value.present) return { ...envelope, type: 'text', body: wordsOf(utterance) };
    const requestIdentifier = value.get('request').text();
    const listPicker = { sections: pickedSections(utterance) };
    const data = { version: '1.0', requestIdentifier, listPicker };
    return { ...envelope, type: 'interactive', interactiveData: { data } };
  },
};
