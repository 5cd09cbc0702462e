import { features, onward, whoAmI } from './features.js';
import { limeTour } from './lime-tour.js';
import { escaped, offering, withoutTags } from './payloads.js';
import { echoPlatform, platformSamples } from './platforms.js';
import { aboutPlant, addToBasket, confirmBooking, goodbye, shop } from './shop.js';

const menu = () =>
  offering({ text: 'What can I do for you?' }, ...Object.keys(shop), 'All features');

const topics = new Map(
  Object.entries({
    ...shop,
    ...features,
    ...platformSamples,
    start: menu,
    menu,
    hi: menu,
    hello: menu,
    help: menu,
    thanks: () => offering({ text: 'You are welcome.' }, 'Menu'),
    'That is all': goodbye,
    'Who am I?': whoAmI,
    'All features': () =>
      offering({ text: 'Pick one to see it.' }, ...Object.keys(features), 'LIME tour', 'Menu'),
  }).map(([label, reply]) => [label.toLowerCase(), reply]),
);

const say = (text) => onward(withoutTags(text));

/** The demo's bot: one message from the widget in, its reply out. */
export function answer(message, conversation) {
  const inOtherFormat = echoPlatform(message) ?? limeTour(message);
  if (inOtherFormat) return inOtherFormat;

  const { action, form, location } = message.attributes ?? {};
  if (action === 'rating') return { text: 'Thank you for telling us.' };
  if (form) return action === 'book' ? confirmBooking(form) : say('I got your form.');
  if (action) return addToBasket(action) ?? say(`I got the action ${escaped(action)}.`);
  if (location) return say('I got your location.');
  if (message.metadata?.src) return say(`I got ${escaped(message.metadata.name)}.`);

  const said = String(message.text ?? message.content ?? '').trim();
  const words = said.toLowerCase();
  return (
    topics.get(words)?.(message, conversation) ??
    aboutPlant(words) ??
    say(said ? `You said “${escaped(said)}”.` : 'I got a message without any text.')
  );
}
