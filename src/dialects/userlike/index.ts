import type { Block, CardBlock, ListRow } from '../../model/blocks.js';
import type { Button } from '../../model/buttons.js';
import type { ChatEvent } from '../../model/events.js';
import { isRecord, type JsonObject } from '../../model/json.js';
import { limits } from '../../model/limits.js';
import type { Utterance } from '../../model/outgoing.js';
import {
  collect,
  entryOf,
  formOf,
  jsonOf,
  literalBlocks,
  replyValue,
  unknownType,
  wordsOf,
} from '../common/platform.js';
import { escapeMarkdown } from '../common/spans.js';
import type { Dialect } from '../dialect.js';
import type { Field } from '../field.js';
import { cardsOf, eventsOf, mediaOf, required, textBlocks } from '../parts.js';

// Userlike's document lacks most payload tables, so each key is read in its likely spellings.

const bodyChars = 5000;

interface Packet {
  readonly id?: string;
  readonly payload: Field;
  /** The session, which a click repeats. */
  readonly info: JsonObject;
}

const bodyOf = (payload: Field): Field => payload.get('body', 'text', 'message');
const labelOf = (option: Field): Field =>
  isRecord(option.value) ? option.get('label', 'title', 'text', 'name', 'caption') : option;
const imageOf = (field: Field): Field =>
  field.get('image', 'image_url', 'image_link', 'link', 'url');

function readBody(payload: Field, field = bodyOf(payload)): Block[] {
  const body = field.text();
  if (body && body.length > bodyChars) {
    field.report(`Userlike takes at most ${bodyChars} characters, though all are shown here`);
  }
  const formatted = payload.get('text_format').word()?.startsWith('markdown');
  return formatted ? textBlocks(body) : literalBlocks(body);
}

/** A click repeats the whole option, so the bot finds its own key whatever that is called. */
function clickOf(option: Field, label: string): JsonObject {
  const whole = isRecord(option.value) ? (option.value as JsonObject) : {};
  return { ...whole, label, value: jsonOf(option.get('value', 'id', 'payload', 'key')) ?? label };
}

function readOptions<T>(
  { payload, info }: Packet,
  make: (button: Button, option: Field) => T,
  most: number = limits.buttons,
): T[] {
  const list = payload.get('options', 'bubbles', 'buttons', 'items', 'choices', 'elements', 'rows');
  if (!list.present) list.report('missing, so there is nothing to choose');
  const options = list.items(limits.buttons);
  if (options.length > most)
    list.report(`Userlike takes at most ${most}, though all are shown here`);
  return options.flatMap((option) => {
    const label = required(labelOf(option), 'this option');
    if (!label) return [];
    const reply = { dialect: 'userlike', value: { info, click: clickOf(option, label) } };
    return [make({ label, intent: { kind: 'reply', reply } }, option)];
  });
}

function cardOf({ label }: Button, option: Field): CardBlock {
  const url = imageOf(option).url('media');
  const text = option.get('description', 'subtitle', 'body').text();
  const media = url ? ({ kind: 'image', url } as const) : undefined;
  return { kind: 'card', title: label, text: text && escapeMarkdown(text), media };
}

/** `fallback` stands in where a choice has no words of its own. */
function question({ payload }: Packet): Block[] {
  return readBody(payload, bodyOf(payload).present ? bodyOf(payload) : payload.get('fallback'));
}

function pills(packet: Packet, most?: number): ChatEvent[] {
  const buttons = readOptions(packet, (button) => button, most);
  return eventsOf({ blocks: question(packet), buttons }, packet.id);
}

function readLink(button: Field): Button | undefined {
  const url = button.get('url', 'link', 'href').url('link', 'this button');
  const label = button.get('label', 'title', 'text', 'button_text', 'caption').text() ?? '';
  return url ? { label, intent: { kind: 'open', url, target: 'tab' } } : undefined;
}

const mediaPatterns: [string, RegExp][] = [
  ['image', /^(data:)?image\b|\.(a?png|jpe?g|gif|webp|avif|svg)($|[?#])/i],
  ['video', /^(data:)?video\b|\.(mp4|m4v|webm|mov|ogv)($|[?#])/i],
  ['audio', /^(data:)?audio\b|\.(mp3|m4a|wav|og[ag]|opus|aac|flac)($|[?#])/i],
];

function readMedia({ id, payload }: Packet): ChatEvent[] {
  const link = payload.get('link', 'url');
  const kindOf = (hint = ''): string | undefined =>
    mediaPatterns.find(([, pattern]) => pattern.test(hint))?.[0];
  const kind = kindOf(payload.get('mime_type', 'media_type', 'type').text()) ?? kindOf(link.text());
  const block = mediaOf(kind, link, payload.get('filename', 'name', 'title').text());
  const caption = readBody(payload, payload.get('body', 'caption'));
  return eventsOf({ blocks: block ? [block, ...caption] : caption }, id);
}

function readDelay({ payload }: Packet): ChatEvent[] {
  const field = payload.get('milliseconds', 'ms', 'seconds', 'duration', 'delay', 'time', 'value');
  const amount = field.number();
  if (amount === undefined || amount < 0) {
    return payload.report('needs a duration in seconds or milliseconds, so it is ignored') ?? [];
  }
  // Without a unit, nobody means a pause of 60 ms or less, or one of over a minute.
  const named = payload.get('milliseconds', 'ms', 'seconds').present;
  const seconds = named ? /\.seconds$/i.test(field.path) : amount <= 60;
  return [{ type: 'wait', ms: Math.min(amount * (seconds ? 1000 : 1), limits.waitMs) }];
}

function forward({ payload }: Packet): ChatEvent[] {
  const target = payload.get('group_id', 'group', 'operator_group_id', 'skills', 'skill_ids');
  const names = Array.isArray(target.value) ? target.items() : [target];
  return [{ type: 'handoff', to: names.map((name) => name.text()).join() || undefined }];
}

const links = ({ id, payload }: Packet, buttons: Field[]): ChatEvent[] =>
  eventsOf(
    {
      blocks: readBody(payload, payload.get('body', 'message')),
      buttons: collect(buttons, readLink),
    },
    id,
  );

const packets: Record<string, (packet: Packet) => ChatEvent[]> = {
  message({ id, payload }) {
    if (!bodyOf(payload).present) bodyOf(payload).report('missing, so this message is left out');
    return eventsOf({ blocks: readBody(payload) }, id);
  },
  bubbles: (packet) => pills(packet),
  carousel(packet) {
    const cards = readOptions(packet, (button, option) => {
      const card = cardOf(button, option);
      // The label is on the button, so it heads the card only above a description.
      return { ...card, title: card.text && card.title, buttons: [button] };
    });
    return eventsOf({ blocks: [...question(packet), ...cardsOf(cards)] }, packet.id);
  },
  // On the web, Userlike leaves out the header and footer of both templates.
  button_template: (packet) => pills(packet, 3),
  list_template(packet) {
    const row = (choose: Button, option: Field): ListRow => ({ ...cardOf(choose, option), choose });
    const rows = readOptions(packet, row, 10);
    const list = rows.length ? [{ kind: 'list', sections: [{ rows }] } as const] : [];
    return eventsOf({ blocks: [...question(packet), ...list] }, packet.id);
  },
  button: (packet) => links(packet, [packet.payload]),
  buttons: (packet) =>
    links(packet, packet.payload.get('buttons', 'options', 'links', 'items').items(limits.buttons)),
  media: readMedia,
  navigate({ payload }) {
    const url = payload.get('url', 'link', 'href').url('frame', 'this redirect');
    return url ? [{ type: 'navigate', url, target: 'page' }] : [];
  },
  contact_update({ payload }) {
    const visitor = Object.fromEntries(
      ['name', 'email'].flatMap((key) => {
        const text = payload.get(key).text();
        return text ? [[key, text]] : [];
      }),
    ) as Record<string, string>;
    return Object.keys(visitor).length ? [{ type: 'profile', visitor }] : [];
  },
  delay: readDelay,
  abort: () => [{ type: 'handoff' }],
  end: () => [{ type: 'end' }],
  forward_any: forward,
  forward_group: forward,
  forward_skills: forward,
  // These two are for operators' eyes.
  note_create: () => [],
  conversation_update: () => [],
};

/** The payload of the `click` for each option that an event offers. */
export function clicksOf(event: Field): JsonObject[] {
  const packet = event.get('packet').object();
  if (!/^(bubbles|carousel|\w+_template)$/.test(packet.get('name').word() ?? '')) return [];
  const payload = packet.get('payload').object();
  return readOptions({ payload, info: {} }, ({ label }, option) => clickOf(option, label));
}

/** The webhook event for something that the visitor did. */
export function packetOf(utterance: Utterance): { name: string; payload: JsonObject } {
  const click = replyValue(utterance).get('click').value;
  if (isRecord(click)) return { name: 'click', payload: click as JsonObject };
  switch (utterance.kind) {
    case 'start':
      return { name: 'start', payload: { form: formOf(utterance) } };
    case 'location': {
      const { latitude, longitude } = utterance;
      return { name: 'location', payload: { latitude, longitude } };
    }
    case 'file': {
      const { url, name, mime } = utterance.file;
      const payload = { link: url, url, name, mime_type: mime, body: utterance.text };
      return { name: 'media', payload };
    }
    default:
      return { name: 'message', payload: { body: wordsOf(utterance), form: formOf(utterance) } };
  }
}

/** Events that a Userlike bot triggers, answered with its webhook's events. */
export const userlike: Dialect = {
  decode(event) {
    const id = event.get('id').text();
    const packet = event.get('packet').object();
    const session = event.get('info').object();
    const info = { cid: session.get('cid').text(), context: jsonOf(session.get('context')) };
    const read = entryOf(packets, packet.get('name').word());
    if (!read) unknownType(packet.get('name'), packets, 'this packet');
    return { id, events: read?.({ id, payload: packet.get('payload').object(), info }) ?? [] };
  },

  encode({ conversationId, utterance, visitor }) {
    const session = replyValue(utterance).get('info');
    const info = {
      cid: session.get('cid').text() ?? conversationId,
      contact: { name: visitor.name ?? null, email: visitor.email ?? null },
      context: jsonOf(session.get('context')) ?? {},
    };
    return { info, packet: packetOf(utterance) };
  },
};
