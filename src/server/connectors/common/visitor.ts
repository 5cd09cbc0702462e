import { jsonOf } from '../../../dialects/common/platform.js';
import { Field } from '../../../dialects/field.js';
import { isRecord, type JsonObject } from '../../../model/json.js';
import type { Utterance } from '../../../model/outgoing.js';
import type { Conversation, VisitorMessage } from '../../conversation.js';
import type { Tools } from '../connector.js';
import { isStart } from '../http.js';
import { State } from './state.js';

/** What the page says of its visitor. Anyone can claim anything here. */
export type Claims = {
  readonly id?: string;
  readonly name?: string;
  readonly email?: string;
  readonly data?: JsonObject;
  readonly url?: string;
  readonly lang?: string;
};

const stateOf = (conversation: Conversation): State<{ claims: Claims }> =>
  new State(conversation, 'visitor');

export async function lastClaims(conversation: Conversation): Promise<Claims> {
  return (await stateOf(conversation).get('claims')) ?? {};
}

/** The answer to a button says nothing of the visitor, so it gets what the last message said. */
export async function claimsOf(
  message: VisitorMessage,
  conversation: Conversation,
): Promise<Claims> {
  const attributes = new Field(message).get('attributes');
  if (!attributes.present) return lastClaims(conversation);
  const data = jsonOf(attributes.get('payload'));
  const claims = {
    id: attributes.get('requester_id').text(),
    name: attributes.get('userFullname').text(),
    email: attributes.get('userEmail').text(),
    data: isRecord(data) ? data : undefined,
    url: attributes.get('sourcePage').text(),
    lang: attributes.get('lang').text(),
  };
  await stateOf(conversation).set('claims', claims);
  return claims;
}

/** The first word, and the rest. */
export function splitName(name = ''): [first: string, last: string] {
  const [first = '', ...rest] = name.trim().split(/\s+/);
  return [first, rest.join(' ')];
}

// A node or a handler may reply in any dialect, and its buttons are then answered in that one.
const valuePaths = [
  'attributes.action',
  'callback_query.data',
  'entry.messaging.postback.payload',
  'entry.messaging.message.quick_reply.payload',
  'entry.messaging.message.text',
  'interactiveData.data.listPicker.sections.items.identifier',
  'packet.payload.value',
  'message.contact.phone_number',
  'message.text',
  'target',
  'content',
];
const placePaths = [
  'attributes.location',
  'entry.messaging.message.attachments.payload.coordinates',
  'message.location',
  'message',
  'content',
];

/** Takes the first item of each list on the way. */
function follow(frame: Field, path: string): Field {
  return path.split('.').reduce((field, key) => (field.items()[0] ?? field).get(key), frame);
}

function readPlace(place: Field): Utterance | undefined {
  const latitude = place.get('latitude', 'lat').number();
  const longitude = place.get('longitude', 'lon', 'long').number();
  if (latitude === undefined || longitude === undefined) return undefined;
  return { kind: 'location', latitude, longitude };
}

/** Bots fetch a platform's file links unchecked, so only the relay's own uploads pass as files. */
async function readFile(frame: Field, tools: Tools): Promise<Utterance | undefined> {
  const metadata = frame.get('metadata');
  const source = metadata.get('src').text();
  if (!source) return undefined;
  const path = /\/chat\/files\/\w+\/[^/\\?#]+$/.exec(source)?.[0];
  const upload = path && (await tools.upload(path));
  // A file message begins with a link to the file.
  const text = (frame.get('text').text() ?? '').replace(/^\[.*\]\(\S*\)(\n|$)/, '');
  if (!upload) return { kind: 'text', text: `${source}\n${text}`.trim() };
  const file = {
    url: tools.routeUrl('').replace(/\/bot$/, '') + path,
    name: metadata.get('name').text() ?? 'file',
    mime: upload.type,
    bytes: upload.bytes.length,
  };
  return { kind: 'file', file, text: text || undefined };
}

/** What a message on the plain wire means. The `text` of a choice is the button's value. */
export async function utteranceOf(message: VisitorMessage, tools: Tools): Promise<Utterance> {
  if (isStart(message)) return { kind: 'start' };
  const frame = new Field(message);
  const place = placePaths.map((path) => readPlace(follow(frame, path))).find(Boolean);
  if (place) return place;
  const value = valuePaths.map((path) => follow(frame, path).text()).find(Boolean);
  if (value) return { kind: 'choice', text: value };
  return (await readFile(frame, tools)) ?? { kind: 'text', text: frame.get('text').text() ?? '' };
}
