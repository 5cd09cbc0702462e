import type { Block, CardBlock } from '../../model/blocks.js';
import type { Button, Reply } from '../../model/buttons.js';
import type { ChatEvent } from '../../model/events.js';
import { isRecord, type JsonObject } from '../../model/json.js';
import type { Utterance } from '../../model/outgoing.js';
import { pickedSections } from '../apple/index.js';
import { formOf, replyValue, wordsOf } from '../common/platform.js';
import type { Dialect } from '../dialect.js';
import { Field } from '../field.js';
import { cardsOf, eventsOf } from '../parts.js';
import { readText } from '../telegram/text.js';
import { compose, defaultExit } from './compose.js';
import { decodeStored } from './native.js';

interface Content {
  readonly blocks: Block[];
  readonly buttons: Button[];
  /** What follows the message. */
  readonly events: ChatEvent[];
}

function contentOf(events: readonly ChatEvent[]): Content {
  const messages = events.flatMap((event) => (event.type === 'message' ? event.message : []));
  return {
    blocks: messages.flatMap((message) => message.blocks),
    buttons: messages.flatMap((message) => message.buttons ?? []),
    events: events.filter((event) => event.type !== 'message'),
  };
}

/** A task holds all its items, so the widget pages them: from `currentPage`, then the earlier pages. */
function readDynamic(message: Field, format: string | undefined, stored: Field): Content {
  const size = stored.get('maxItemsCountToShow').number() ?? (format === 'viber' ? 6 : 10);
  const pageSize = Math.max(Math.floor(size), 1);
  const all = message.get('entries').items(Infinity);
  const asked = Math.floor(message.get('currentPage').number() ?? 1);
  const page = Math.max(Math.min(asked, Math.ceil(all.length / pageSize)), 1);
  const first = (page - 1) * pageSize;
  const entries = [...all.slice(first), ...all.slice(0, first)].map((entry) => entry.value);
  if (!entries.length) return contentOf([]);
  // A list picker is one whole; anything else is decoded item by item.
  const lists = format === 'abc' ? [entries.flat()] : entries;
  const path = stored.get('items').path;
  const { blocks, buttons } = contentOf(
    lists.flatMap((list) => decodeStored(format, stored, new Field(list, stored.problems, path))),
  );
  const cards = blocks.flatMap((block): readonly CardBlock[] =>
    block.kind === 'carousel' ? block.cards : block.kind === 'card' ? [block] : [],
  );
  const many = buttons.length > pageSize;
  const rows = buttons.map((choose) => ({ kind: 'card', title: choose.label, choose }) as const);
  const paged: Block[] = [
    ...cardsOf(cards),
    ...blocks.filter(({ kind }) => kind !== 'carousel' && kind !== 'card'),
    ...(many ? [{ kind: 'list', sections: [{ rows }] } as const] : []),
  ];
  return {
    blocks: paged.map((block) =>
      block.kind === 'carousel' || block.kind === 'list' ? { ...block, pageSize } : block,
    ),
    buttons: many ? [] : buttons,
    events: [],
  };
}

/** Under a keyboard it has a row of its own. */
function exitButton(label: string, others: readonly Button[]): Button {
  const reply = { dialect: 'corezoid', value: { payload: '/exit' } };
  return {
    label,
    term: label === defaultExit ? 'exit' : undefined,
    intent: { kind: 'reply', reply },
    startsRow: others[0]?.startsRow,
  };
}

function readComposed(message: Field, id: string | undefined): ChatEvent[] {
  const format = message.get('format').text();
  const path = message.get('path').text();
  const stored = new Field(message.get('attachment').value, message.problems, path);
  const { blocks, buttons, events } = message.get('entries').present
    ? readDynamic(message, format, stored)
    : contentOf(decodeStored(format, stored, stored.get('buttons', 'items')));
  const label = message.get('exit').text();
  if (label) buttons.push(exitButton(label, buttons));
  return [...eventsOf({ blocks: [...readText(message), ...blocks], buttons }, id), ...events];
}

/** Corezoid's receivers take one format from every messenger, so each reply is sent in that one. */
function withCorezoidReplies(events: ChatEvent[], channel: string): ChatEvent[] {
  return JSON.parse(JSON.stringify(events), (key, value: unknown) => {
    if (key !== 'reply' || !isRecord(value)) return value;
    const native = (value as unknown as Reply).value as JsonObject | undefined;
    return { dialect: 'corezoid', value: { ...native, channel } };
  }) as ChatEvent[];
}

function messageOf(utterance: Utterance): JsonObject & { readonly text: string } {
  const value = replyValue(utterance);
  if (value.get('sections').present) {
    const picked = pickedSections(utterance).flatMap((section) => section.items);
    return { type: 'text', text: picked.map((item) => item.identifier).join() };
  }
  const text = wordsOf(utterance);
  switch (utterance.kind) {
    case 'start':
      return { type: 'text', text: '/start', form: formOf(utterance) };
    case 'location':
      return {
        type: 'location',
        text,
        latitude: utterance.latitude,
        longitude: utterance.longitude,
      };
    case 'file': {
      const { url, name, mime } = utterance.file;
      const type = mime.startsWith('image/') ? 'image' : 'file';
      return { type, text: utterance.text ?? '', url, name };
    }
    case 'form': {
      const { phone, ...others } = utterance.values;
      return phone && !Object.keys(others).length && !formOf(utterance)?.action
        ? { type: 'contact', text: String(phone), phone }
        : { type: 'text', text, form: formOf(utterance) };
    }
    default:
      return { type: 'text', text: value.get('payload', 'data', 'body').text() ?? text };
  }
}

function eventOf(text: string): 'command' | 'message' {
  return /^\/\w/.test(text) ? 'command' : 'message';
}

/** Tasks of the Send Message process, answered with tasks for the Main process. */
export const corezoid: Dialect = {
  decode(task, { lang }) {
    const id = task.get('id').text();
    // The relay composes on the server, so that a task's other parameters stay there.
    const ready = task.get('corezoid');
    const message = ready.present ? ready : new Field(compose(task, { lang }), task.problems);
    const events = readComposed(message, id);
    if (!events.length && !task.problems.length) task.report('has no text or attachment to show');
    const channel = message.get('channel', 'format').text() ?? 'web';
    return { id, events: withCorezoidReplies(events, channel) };
  },

  encode({ conversationId, utterance, visitor, page }) {
    const message = messageOf(utterance);
    return {
      channel: replyValue(utterance).get('channel').text() ?? 'web',
      chat_id: conversationId,
      event: utterance.kind === 'start' ? 'start' : eventOf(message.text),
      message,
      first_name: visitor.name,
      language: page?.lang,
    };
  },
};
