import type { Block, CardBlock } from '../../model/blocks.js';
import type { Button } from '../../model/buttons.js';
import type { ChatEvent } from '../../model/events.js';
import { isRecord, type JsonObject } from '../../model/json.js';
import { limits } from '../../model/limits.js';
import { fillTemplate } from '../common/fill.js';
import { collect, jsonOf, replyValue, wordsOf } from '../common/platform.js';
import type { Dialect } from '../dialect.js';
import type { Field } from '../field.js';
import { cardsOf, eventsOf, mediaOf, required, textBlocks } from '../parts.js';
import { readActions } from './actions.js';
import { readButton, readerOf, replyOf, type Platform } from './buttons.js';

/** A list's items. Past the platform's own limit they still show, and the author is told. */
function counted(list: Field, platform: Platform, most: number, least = 0): Field[] {
  const items = list.items(limits.buttons);
  if (items.length > most || items.length < least) {
    const allowed = least ? `${least} to ${most}` : `at most ${most}`;
    list.report(`${platform.name} takes ${allowed} but there are ${items.length}`);
  }
  return items;
}

function readButtons(holder: Field, platform: Platform, text?: string, url?: string): Button[] {
  return collect(holder.get('buttons').items(limits.buttons), (button) => {
    readActions(counted(button.get('actions'), platform, 5));
    return readButton(button, platform, { text, url });
  });
}

function readCard(element: Field, platform: Platform, ratio?: number): CardBlock | undefined {
  const title = element.get('title').text();
  const text = element.get('subtitle').text();
  const image = element.get('image_url').url('media');
  const url = element.get('action_url').url('link');
  if (!title && !text && !image) return element.report('has no title or image, so it is left out');
  return {
    kind: 'card',
    title,
    text,
    media: image ? { kind: 'image', url: image, ratio } : undefined,
    link: url ? { kind: 'open', url, target: 'tab' } : undefined,
    buttons: readButtons(element, platform, title, url).map((one) => ({ ...one, lasting: true })),
  };
}

type ReadBlocks = (message: Field, platform: Platform) => Block[];

const media =
  (kind: string): ReadBlocks =>
  (message) =>
    [mediaOf(kind, message.get('url')) ?? []].flat();

const contents: Record<string, ReadBlocks> = {
  text: (message) => textBlocks(required(message.get('text'), 'this text')),
  image: media('image'),
  video: media('video'),
  audio: media('audio'),
  file: media('file'),
  cards(message, platform) {
    const ratio = message.get('image_aspect_ratio').word() === 'square' ? 1 : 1.91;
    const elements = message.get('elements');
    const cards = collect(elements.items(), (card) => readCard(card, platform, ratio));
    if (!cards.length) elements.report('has no card, so this message is left out');
    return cardsOf(cards);
  },
  list(message, platform) {
    const elements = counted(message.get('elements'), platform, 4, 2);
    const rows = collect(elements, (row) => readCard(row, platform));
    if (!rows.length) return [];
    const covered = message.get('top_element_style').word() !== 'compact' && rows[0]?.media;
    const header = covered ? rows.shift() : undefined;
    return [{ kind: 'list', header, sections: [{ rows }] }];
  },
};

function readMessages(content: Field, platform: Platform, id?: string): ChatEvent[] {
  const messages = collect(counted(content.get('messages'), platform, 10), (message) => {
    const read = readerOf(contents, message.get('type'), platform, 'this message');
    if (!read) return undefined;
    const blocks = read(message, platform);
    const [first] = blocks;
    const text = first?.kind === 'text' ? first.text : undefined;
    const url = first && 'url' in first ? first.url : undefined;
    return { blocks, buttons: readButtons(message, platform, text, url) };
  });
  const quick = collect(counted(content.get('quick_replies'), platform, 11), (button) =>
    readButton(button, platform),
  );
  const last = messages.pop() ?? { blocks: [], buttons: [] };
  return [...messages, { ...last, buttons: [...last.buttons, ...quick] }].flatMap((message, at) =>
    eventsOf(message, id && at ? `${id}#${at + 1}` : id),
  );
}

/** With no relay to keep tags and fields, they join the visitor's data. */
function readProfile(content: Field, platform: Platform): ChatEvent[] {
  const data = readActions(counted(content.get('actions'), platform, 5)).map(
    ({ of, name, value }) => [of === 'tag' ? `tag:${name}` : name, value] as const,
  );
  return data.length ? [{ type: 'profile', visitor: { data: Object.fromEntries(data) } }] : [];
}

function dialectOf(platform: Platform): Dialect {
  return {
    decode(payload) {
      const id = payload.get('id').text();
      const version = payload.get('version');
      if (version.word() !== platform.version) {
        version.report(`expected "${platform.version}", and is read as that`);
      }
      const content = payload.get('content').object();
      const events = [...readMessages(content, platform, id), ...readProfile(content, platform)];
      const callback = content.get('external_message_callback').object();
      if (callback.present) {
        const reply = replyOf(callback, 'external_message_callback', platform);
        events.push({ type: 'input', input: { reply } });
      }
      if (content.get('goto').present) content.get('goto').report('only the relay can follow it');
      return { id, events };
    },

    encode({ conversationId, utterance }) {
      const text = wordsOf(utterance);
      const field = replyValue(utterance);
      const pressed = isRecord(field.value) ? (field.value as JsonObject) : { type: 'text' };
      const typed = utterance.kind === 'text' || utterance.kind === 'file' ? text : undefined;
      const payload = fillTemplate(jsonOf(field.get('payload')), (name) =>
        name === 'user_id' ? conversationId : name === 'last_input_text' ? typed : undefined,
      );
      return { version: platform.version, ...pressed, payload, text };
    },
  };
}

export const manychat = dialectOf({
  dialect: 'manychat',
  name: 'ManyChat',
  version: 'v2',
  lacks: [],
});

export const absolutchat = dialectOf({
  dialect: 'absolutchat',
  name: 'AbsolutChat',
  version: 'v1',
  lacks: ['list', 'share', 'flow', 'buy'],
});
