import { features, onward, whoAmI } from './features.js';
import { limeTour } from './lime-tour.js';
import { offering, quoted } from './payloads.js';
import { aboutPlant, addToBasket, confirmBooking, shop } from './shop.js';

const menu = () =>
  offering({ text: 'What can I do for you?' }, ...Object.keys(shop), 'All features');

const topics = new Map(
  Object.entries({
    ...shop,
    ...features,
    start: menu,
    menu,
    hi: menu,
    hello: menu,
    help: menu,
    thanks: () => offering({ text: 'You are welcome.' }, 'Menu'),
    'Who am I?': whoAmI,
    'All features': () =>
      offering({ text: 'Pick one to see it.' }, ...Object.keys(features), 'LIME tour', 'Menu'),
  }).map(([label, reply]) => [label.toLowerCase(), reply]),
);

/** The demo's bot: one message from the widget in, its reply out. */
export function answer(message, conversation) {
  const tour = limeTour(message);
  if (tour) return tour;

  const { action, form } = message.attributes ?? {};
  if (form) return confirmBooking(form);
  if (action) return addToBasket(action) ?? onward({ text: `I got the action ${quoted(action)}.` });
  if (message.metadata?.src) return onward({ text: `I got ${quoted(message.metadata.name)}.` });

  const said = String(message.text ?? message.content ?? '').trim();
  const words = said.toLowerCase();
  return (
    topics.get(words)?.(message, conversation) ??
    aboutPlant(words) ??
    onward({ text: `You said “${quoted(said)}”.` })
  );
}
