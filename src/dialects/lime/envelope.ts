import type { Block } from '../../model/blocks.js';
import type { ChatEvent, Delivery } from '../../model/events.js';
import { joinEvents } from '../common/join.js';
import type { Field } from '../field.js';
import { concealed, deleted, readDocument } from './content.js';
import { nameOf, type Document, type Scope } from './document.js';

type Decoded = Pick<Delivery, 'id' | 'events'>;

/** A failure's `reason`, as a phrase. */
export function reasonOf(envelope: Field): string {
  const reason = envelope.get('reason');
  const code = reason.get('code').text();
  const description = reason.get('description').text() ?? 'no reason given';
  return code ? `${description} (LIME reason ${code})` : description;
}

/** A notification's `id` is that of the message it speaks of, so it is not the delivery's. */
export function readNotification(envelope: Field): Decoded {
  const field = envelope.get('event');
  const event = field.word() ?? '';
  const id = envelope.get('id').text();
  if (!id)
    return { events: envelope.get('id').report('missing, so this notification is ignored') ?? [] };
  if (event === 'deleted') return { events: [{ type: 'replace', id, blocks: deleted }] };
  if (event === 'failed') {
    envelope.get('reason').report(`message ${id} failed: ${reasonOf(envelope)}`);
    return { events: [{ type: 'receipt', id, state: 'failed' }] };
  }
  if (event === 'received' || event === 'consumed') {
    return {
      events: [{ type: 'receipt', id, state: event === 'received' ? 'delivered' : 'read' }],
    };
  }
  if (!['accepted', 'validated', 'authorized', 'dispatched'].includes(event)) {
    field.report('not a known event, so it is ignored');
  }
  return { events: [] };
}

/** What the metadata shows in place of the content, such as the label of a chosen option. */
function standIn(metadata: Field): Document | undefined {
  const content = metadata.get('#blip.payload.content');
  const text = metadata.get('#blip.payload.text');
  if (content.present) return { type: metadata.get('#blip.payload.type'), value: content };
  // No key is empty, so this type is absent, which means plain text.
  return text.present ? { type: text.get(''), value: text } : undefined;
}

function asLiteral(block: Block): Block {
  return block.kind === 'text' ? { ...block, literal: true } : block;
}

/** Fenced code, or a line that is all in single stars but for emoji and punctuation. */
const starredLine =
  /```[^]*?```|^([^\p{L}\p{N}*`\\\n]*)(\*[^\s*][^*\n]*(?<!\s)\*)(?=[^\p{L}\p{N}*\n]*$)/gmu;

/** Blip's flows write headings in WhatsApp's single stars, and Blip never draws those as italic. */
function withBoldHeadings(block: Block): Block {
  if (block.kind !== 'text' || block.literal) return block;
  const text = block.text.replace(starredLine, (found, before: string, starred?: string) =>
    starred ? `${before}*${starred}*` : found,
  );
  return { ...block, text };
}

/** `from` is the visitor only in a server's history. */
export function readEnvelope(envelope: Field, from: Scope['from']): Decoded {
  const id = envelope.get('id').text();
  const metadata = envelope.get('metadata').object();
  if (metadata.get('#blip.hiddenMessage').flag()) return { id, events: [] };
  const own = { type: envelope.get('type'), value: envelope.get('content', 'value') };
  const type = nameOf(own.type);
  const sensitive = type === 'sensitive';
  // What the visitor typed in secret is never shown back.
  if (sensitive && from === 'visitor') return { id, events: [] };
  const document = (type !== 'deleted-content' && standIn(metadata)) || own;
  const read = readDocument(document, from, 0, sensitive);
  const name = metadata.get('#memberName', '#memberPhoneNumber').text();
  const avatar = metadata.get('#memberPhotoUri').url('media');
  const time = Date.parse(envelope.get('date').text() ?? '') || undefined;
  let count = 0;
  const events = (sensitive ? read.map(concealed) : read).map((event): ChatEvent => {
    if (event.type === 'reaction' && event.fallback) {
      return { ...event, fallback: { ...event.fallback, id, time } };
    }
    if (event.type !== 'message') return event;
    const { message } = event;
    return {
      type: 'message',
      message: {
        ...message,
        blocks: message.blocks.map(withBoldHeadings),
        ...(from === 'visitor' && { from, status: 'sent', blocks: message.blocks.map(asLiteral) }),
        ...(name && { name }),
        ...(avatar && { avatar }),
        ...(time && { time }),
        // Replies and reactions find the first message of a collection.
        id: id && count++ ? `${id}#${count}` : id,
      },
    };
  });
  const isPerson = from === 'bot' && metadata.get('#messageEmitter').word() === 'human';
  // LIME has no notice of a hand-over. With one id for each person, theirs shows once.
  const joins =
    isPerson && name && events.some(({ type }) => type === 'message')
      ? joinEvents({ id: `joined:${name}`, time }, name, avatar)
      : [];
  return { id, events: [...joins, ...events] };
}
