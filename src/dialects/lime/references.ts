import type { Block, QuoteBlock } from '../../model/blocks.js';
import type { ChatEvent } from '../../model/events.js';
import { isRecord } from '../../model/json.js';
import { Field } from '../field.js';
import { eventsOf, textBlocks } from '../parts.js';
import { mimeOf, nameOf, unwrap, type Reader, type Scope } from './document.js';

// Replies and reactions, which point at an earlier message.

function wordsOf(block: Block): string | undefined {
  const fields = block as { title?: unknown; text?: unknown; name?: unknown; alt?: unknown };
  return [fields.title, fields.text, fields.name, fields.alt].find(
    (text) => typeof text === 'string',
  );
}

function pictureOf(block: Block): string | undefined {
  const media = block.kind === 'card' ? block.media : block;
  if (media?.kind === 'video') return media.preview;
  return media?.kind === 'image' ? (media.preview ?? media.url) : undefined;
}

/** What the quoted document shows. Its faults were reported when it came, so not again. */
function quotedBlocks(original: Field, scope: Scope): Block[] {
  const { type, value } = unwrap(new Field(original.value));
  if (!value.present) return [];
  // A quoted media link may carry the type of its file.
  const isLink = value.get('uri').present && nameOf(type) !== 'web-link';
  return scope
    .read({ type: isLink ? new Field(mimeOf('media-link')) : type, value })
    .flatMap((event) =>
      event.type === 'message' && !event.message.sensitive ? event.message.blocks : [],
    );
}

function readQuote(original: Field, scope: Scope): QuoteBlock[] {
  const messageId = original.get('id').text();
  const blocks = quotedBlocks(original, scope);
  const text = blocks.map(wordsOf).find(Boolean);
  const image = blocks.map(pictureOf).find(Boolean);
  // `direction` is the sender's view, and less certain than the log's own record.
  const direction = messageId ? undefined : original.get('direction').word();
  const own = direction === 'sent';
  const from = direction ? (own === (scope.from === 'bot') ? 'bot' : 'visitor') : undefined;
  return messageId || text || image ? [{ kind: 'quote', messageId, from, text, image }] : [];
}

export const readReply: Reader = (content, scope) => {
  const quote = readQuote(content.get('inReplyTo').object(), scope);
  const events = scope.read(unwrap(content.get('replied')));
  const first = events.find((event) => event.type === 'message');
  return events.map((event): ChatEvent =>
    event === first
      ? { ...event, message: { ...event.message, blocks: [...quote, ...event.message.blocks] } }
      : event,
  );
};

/** Values are code points, or the two halves of one, which join up by themselves. */
function readEmoji(field: Field): string | undefined {
  const sequence = isRecord(field.parsed().value) ? field.parsed().get('values') : field;
  if (!Array.isArray(sequence.parsed().value)) return sequence.text();
  const points = sequence.items(32).flatMap((item) => {
    const point = item.number() ?? -1;
    const valid = Number.isInteger(point) && point > 0 && point <= 0x10ffff;
    return valid ? point : (item.report('not a Unicode code point, so it is left out') ?? []);
  });
  return String.fromCodePoint(...points) || undefined;
}

export const readReaction: Reader = (content, scope) => {
  const before = content.problems.length;
  const emoji = readEmoji(content.get('emoji'));
  // An unreadable emoji must not pass for taking the reaction away.
  if (!emoji && content.problems.length > before) return [];
  const original = content.get('inReactionTo').object();
  const id = original.get('id').text();
  const blocks = emoji ? [...readQuote(original, scope), ...textBlocks(emoji)] : [];
  if (!id || (scope.sensitive && emoji)) return eventsOf({ blocks });
  const { from } = scope;
  return [{ type: 'reaction', id, emoji, from, fallback: emoji ? { from, blocks } : undefined }];
};
