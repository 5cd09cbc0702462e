import type { CardBlock } from '../../model/blocks.js';
import type { ChatEvent } from '../../model/events.js';
import { cardsOf, eventsOf } from '../parts.js';
import { asCard } from './cards.js';
import { nameOf, unwrap, type Reader } from './document.js';

type Item = CardBlock | ChatEvent[];

/** Joins each run of cards, and leaves what is no card in its place between them. */
function joinRuns(items: readonly Item[], join: (cards: CardBlock[]) => ChatEvent[]): ChatEvent[] {
  const events: ChatEvent[] = [];
  const run: CardBlock[] = [];
  const endRun = (): unknown => run.length && events.push(...join(run.splice(0)));
  for (const item of items) {
    if (!Array.isArray(item)) run.push(item);
    else if (item.length) {
      endRun();
      events.push(...item);
    }
  }
  endRun();
  return events;
}

/** Menus side by side are a carousel. Any other items are messages of their own. */
export const readCollection: Reader = (content, scope) => {
  const type = content.get('itemType');
  const wrapped = !type.present || nameOf(type) === 'container';
  const fields = content.get('items').items();
  const items = fields.map((value): Item => {
    const document = wrapped ? unwrap(value) : { type, value };
    const events = scope.read(document);
    const slides = fields.length > 1 && nameOf(document.type) === 'document-select';
    const card = slides ? asCard(events) : undefined;
    return card && (!wrapped || card.media || card.title) ? card : events;
  });
  return joinRuns(items, (cards) => eventsOf({ blocks: cardsOf(cards) }));
};

export const readList: Reader = (content, scope) => {
  const top = unwrap(content.get('header'));
  const above = top.value.present ? scope.read(top) : [];
  const items = content
    .get('items')
    .items()
    .map((item) => scope.read(unwrap(item)))
    .map((events): Item => asCard(events) ?? events);
  const first = items.find((item) => !Array.isArray(item) || item.length);
  let header = !first || Array.isArray(first) ? undefined : asCard(above);
  return [
    ...(header ? [] : above),
    ...joinRuns(items, (rows) => {
      const events = eventsOf({ blocks: [{ kind: 'list', header, sections: [{ rows }] }] });
      header = undefined;
      return events;
    }),
  ];
};
