import { setTimeout as pause } from 'node:timers/promises';
import { escaped, offering, sample } from './payloads.js';

const plants = [
  ['monstera', 'Monstera', '£34', 'Bright, indirect light and a drink each week.'],
  ['fern', 'Boston fern', '£18', 'Loves a steamy bathroom. Keep the soil damp.'],
  ['snake-plant', 'Snake plant', '£22', 'Any light will do, and water once a month.'],
  ['pothos', 'Golden pothos', '£16', 'Trails happily in shade, and droops when thirsty.'],
].map(([id, name, price, care]) => ({ id, name, price, care }));

const rosa = { senderFullname: 'Rosa', senderAvatar: 'media/rosa.svg' };

const tips = `Most house plants ask for just three things:

1. **Light.** A bright spot, out of the midday sun.
2. **Water.** Only when the top 3 cm of soil are dry.
3. **Patience.** A new plant sulks for a fortnight, then settles in.

Yellow leaves mostly mean too much water, and brown tips too little.`;

async function* streamTips() {
  const id = crypto.randomUUID();
  for (const delta of tips.split(/(?= )/)) {
    yield { id, delta };
    await pause(25);
  }
  yield offering({ id, done: true }, 'Browse plants', 'Menu');
}

/** What the main menu offers, by label. */
export const shop = {
  'Browse plants': () => offering(sample('Gallery'), 'Care tips', 'Menu'),
  'Care tips': streamTips,
  'Track my order': () => sample('Commands'),
  'Book a repotting': () => sample('Form'),
  'Talk to a person': () => [
    'Of course. One moment.\n\\agent',
    sample('An agent joins'),
    offering({ ...rosa, text: 'Hello, Rosa here from the greenhouse.' }, 'That is all', 'Menu'),
  ],
};

export const replyOfRosa = () =>
  offering(
    { ...rosa, text: 'Let me look into that for you. Anything else?' },
    'That is all',
    'Menu',
  );

export const goodbye = () => [
  { ...rosa, text: 'Happy growing!' },
  { control: 'rating', text: 'How did we do?' },
  { control: 'end' },
];

export function aboutPlant(text) {
  const plant = plants.find(({ id }) => text.includes(id.split('-')[0]));
  if (!plant) return undefined;
  const { id, name, price, care } = plant;
  return {
    type: 'image',
    metadata: { src: `media/${id}.svg`, alt: name, width: 280, height: 210 },
    text: `**${name}**, ${price}. ${care}\n* Add to basket tdIntent:add:${id}\n* Menu`,
  };
}

export function addToBasket(action) {
  const plant = plants.find(({ id }) => action === `add:${id}`);
  return (
    plant && `**${plant.name}** is in your basket, at ${plant.price}.\n* Browse plants\n* Menu`
  );
}

export function confirmBooking({ userFullname, userEmail, day }) {
  const dayStyle = { weekday: 'long', day: 'numeric', month: 'long', timeZone: 'UTC' };
  const when = day
    ? `on ${new Date(day).toLocaleDateString('en-GB', dayStyle)}`
    : 'on any day that suits you';
  const text = `Thank you, ${escaped(userFullname)}. Bring your plants in ${when}.`;
  const attributes = {
    updateUserFullname: userFullname,
    updateUserEmail: userEmail,
    microlanguage: false,
  };
  return offering({ text, attributes }, 'Menu');
}
