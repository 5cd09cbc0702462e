import { Field } from '../../../dialects/field.js';
import { nameOf } from '../../../dialects/lime/document.js';
import { linkTarget } from '../../../dialects/tiledesk/encode.js';
import { isRecord } from '../../../model/json.js';
import type { FormValues, Utterance } from '../../../model/outgoing.js';
import type { VisitorMessage } from '../../conversation.js';
import type { ConnectorHost } from '../connector.js';
import { isStart } from '../http.js';

// A node or a handler may reply in any dialect, and the visitor then answers in that one.

const choicePaths = [
  'attributes.action',
  'callback_query.data',
  'entry.messaging.postback.payload',
  'entry.messaging.message.quick_reply.payload',
  'entry.messaging.message.text',
  'interactiveData.data.listPicker.sections.items.identifier',
  'packet.payload.value',
  'message.text',
  'target',
  'content',
];
const placePaths = [
  'attributes.location',
  'entry.messaging.message.attachments.payload.coordinates',
  'message.location',
  'message',
];
const phonePaths = ['message.contact.phone_number', 'message.phone'];

/** All that is present at these paths, through every item of each list on the way. */
function follow(frame: Field, paths: readonly string[]): Field[] {
  const step = (fields: Field[], key: string): Field[] =>
    fields.flatMap((field) => field.items(Infinity)).map((item) => item.get(key));
  return paths
    .flatMap((path) => path.split('.').reduce(step, [frame]))
    .filter(({ present }) => present);
}

/** A button's value may be any JSON, and the platforms take text. */
const textOf = (field: Field): string => field.text() ?? JSON.stringify(field.value);

function readPlace(place: Field): Utterance | undefined {
  const latitude = place.get('latitude', 'lat').number();
  const longitude = place.get('longitude', 'lon', 'long').number();
  if (latitude === undefined || longitude === undefined) return undefined;
  return { kind: 'location', latitude, longitude };
}

function readValues({ value }: Field): FormValues | undefined {
  if (!isRecord(value)) return undefined;
  const entries = Object.entries(value).filter(([, each]) => typeof each !== 'object');
  return Object.fromEntries(entries) as FormValues;
}

function readForm(frame: Field): Utterance | undefined {
  const phone = follow(frame, phonePaths)[0]?.text();
  if (phone) return { kind: 'form', values: { phone }, text: phone };
  const attributes = frame.get('attributes');
  const values = readValues(attributes.get('form'));
  const reply = { dialect: 'tiledesk', value: attributes.get('action').text() };
  return values && { kind: 'form', values, text: frame.get('text').text() ?? '', reply };
}

function readChoice(frame: Field): Utterance | undefined {
  // A list picker may have several picks.
  const picks = choicePaths.map((path) => follow(frame, [path])).find(({ length }) => length);
  return picks && { kind: 'choice', text: picks.map(textOf).join() };
}

interface Attachment {
  readonly source?: string;
  readonly name?: string;
  readonly caption?: string;
}

/** Bots fetch a platform's file links unchecked, so only the relay's own uploads pass as files. */
async function readFile(
  { source, name = 'file', caption = '' }: Attachment,
  host: ConnectorHost,
): Promise<Utterance | undefined> {
  if (!source) return undefined;
  const path = /\/chat\/files\/\w+\/[^/\\?#]+$/.exec(source)?.[0];
  const upload = path && (await host.upload(path));
  if (!upload) return { kind: 'text', text: `${source}\n${caption}`.trim() };
  const url = host.routeUrl('').replace(/\/bot$/, '') + path;
  const file = { url, name, mime: upload.type, bytes: upload.size };
  return { kind: 'file', file, text: caption || undefined };
}

/** The file in a Viber, Corezoid or Messenger `message`, or else in Tiledesk's `metadata`. */
export function attachmentIn(frame: Field): Attachment {
  const [message] = follow(frame, ['message', 'entry.messaging.message']);
  const [attached] = follow(frame, ['entry.messaging.message.attachments.payload']);
  const holder = attached ?? message ?? frame.get('metadata');
  const source = holder.get('src', 'media', 'url').text();
  const text = (message ?? frame).get('text').text() ?? '';
  // Tiledesk's text may begin with a link to the file. Any other link is the visitor's own.
  const [first = '', ...rest] = text.split('\n');
  const linked = source && first.startsWith('[') && first.endsWith(`](${linkTarget(source)})`);
  const name = holder.get('name', 'file_name').text();
  return { source, name, caption: linked ? rest.join('\n') : text };
}

/** What the visitor gave to a LIME input. An option is not read here: it comes with its label. */
async function readLime(frame: Field, host: ConnectorHost): Promise<Utterance | undefined> {
  const content = frame.get('content');
  if (!content.present || frame.get('metadata').get('#blip.payload.content').present) return;
  const text = (key: string): string | undefined => content.get(key).text();
  switch (nameOf(frame.get('type'))) {
    case 'text':
      return { kind: 'text', text: textOf(content) };
    case 'sensitive':
      return { kind: 'text', text: text('value') ?? '' };
    case 'location':
      return readPlace(content);
    case 'media-link':
      return readFile({ source: text('uri'), name: text('title'), caption: text('text') }, host);
    default:
      return undefined;
  }
}

/** What a message on the plain wire means. The `text` of a choice is the button's value. */
export async function utteranceOf(
  message: VisitorMessage,
  host: ConnectorHost,
): Promise<Utterance> {
  const frame = new Field(message);
  if (isStart(message)) {
    return { kind: 'start', values: readValues(frame.get('attributes').get('preChatForm')) };
  }
  return (
    (await readLime(frame, host)) ??
    follow(frame, placePaths).map(readPlace).find(Boolean) ??
    readForm(frame) ??
    (await readFile(attachmentIn(frame), host)) ??
    readChoice(frame) ?? { kind: 'text', text: frame.get('text').text() ?? '' }
  );
}
