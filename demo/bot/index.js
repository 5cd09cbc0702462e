import { features, onward, whoAmI } from './features.js';
import { limeTour } from './lime-tour.js';
import { escaped, offering, withoutTags } from './payloads.js';
import { echoPlatform, platformSamples } from './platforms.js';
import { aboutPlant, addToBasket, confirmBooking, goodbye, replyOfRosa, shop } from './shop.js';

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

const echo = (said) =>
  say(said ? `You said “${escaped(said)}”.` : 'I got a message without any text.');

/** One message from the widget in, its reply out. `orElse` answers text that names no topic. */
export function answer(message, conversation, orElse = echo) {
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
  return topics.get(words)?.(message, conversation) ?? aboutPlant(words) ?? orElse(said);
}

/** The demo's handler. After a hand-over Rosa answers, until the visitor picks one of the bot's topics. */
export async function handle(message, conversation) {
  let isWithRosa = /^\s*talk to a person\s*$/i.test(message.text);
  const askRosa = () => {
    isWithRosa = true;
    return replyOfRosa();
  };
  const reply = answer(message, conversation, (await conversation.get('rosa')) ? askRosa : echo);
  await conversation.set('rosa', isWithRosa || undefined);
  return reply;
}
