import type { CardBlock } from '../../model/blocks.js';
import type { ChatEvent } from '../../model/events.js';

/** What a document shows, as a card, when a card can hold all of it. */
export function asCard(events: readonly ChatEvent[]): CardBlock | undefined {
  const [event] = events;
  if (events.length !== 1 || event?.type !== 'message' || event.message.sensitive) return undefined;
  let card: CardBlock = { kind: 'card' };
  for (const block of event.message.blocks) {
    switch (block.kind) {
      case 'card':
        if (card.media || card.text || card.title) return undefined;
        card = block;
        break;
      case 'text':
        if (card.text) return undefined;
        card = { ...card, text: block.text };
        break;
      case 'image':
      case 'video':
      case 'audio':
      case 'file':
        if (card.media) return undefined;
        card = { ...card, media: block };
        break;
      default:
        return undefined;
    }
  }
  const { buttons } = event.message;
  return buttons ? { ...card, buttons: [...(card.buttons ?? []), ...buttons] } : card;
}
