import type { Block, BlockOf, CardBlock } from '../../src/model/blocks.js';
import type { Button } from '../../src/model/buttons.js';

const reply = { dialect: 'tiledesk' };
const choice = (label: string): Button => ({ label, intent: { kind: 'reply', reply } });
const picture = (name: string) =>
  ({ kind: 'image', url: `/media/${name}.svg`, alt: name }) as const;
const guide = { kind: 'open', url: 'https://fernhill.example/care', target: 'tab' } as const;

const plant = (name: string, title: string, text: string): CardBlock => ({
  kind: 'card',
  media: picture(name),
  title,
  text,
  buttons: [choice('Add to basket'), { label: 'Care guide', intent: guide }],
});

export const plants = [
  plant('monstera', 'Monstera', '**€34** · Bright shade, and a drink once a week.'),
  plant('fern', 'Boston fern', '**€18** · Likes steam.'),
  plant(
    'pothos',
    'Golden pothos',
    '**€14** · Trails from a shelf and forgives a long holiday away.',
  ),
  plant('snake-plant', 'Snake plant', '**€22** · Any light.'),
];

/** Examples of every kind of block, the usual one first. Media are those of `demo/media`. */
export const everyBlock: { [Kind in Block['kind']]: [BlockOf<Kind>, ...BlockOf<Kind>[]] } = {
  text: [{ kind: 'text', text: 'Welcome to **Fernhill**.' }],
  html: [{ kind: 'html', html: '<p>Free delivery over <b>€40</b>.</p>' }],
  image: [
    picture('monstera'),
    { ...picture('fern'), width: 120, height: 90 },
    { ...picture('missing'), alt: 'Our greenhouse' },
  ],
  audio: [
    { kind: 'audio', url: '/media/chime.mp3' },
    { kind: 'audio', url: '/media/chime.mp3', title: 'How often to water, in a minute' },
  ],
  video: [
    { kind: 'video', url: '/media/care.mp4', preview: '/media/care-poster.jpg' },
    { kind: 'video', url: '/media/missing.mp4', title: 'Repotting' },
  ],
  file: [
    { kind: 'file', url: '/media/care-guide.pdf', name: 'Care guide.pdf', bytes: 1_240_000 },
    { kind: 'file', url: '/media/care-guide.pdf', name: 'price_list_'.repeat(9), mime: 'text/csv' },
  ],
  frame: [{ kind: 'frame', url: '/media/care-guide.html', title: 'Care guide' }],
  card: [
    plants[0],
    {
      kind: 'card',
      media: picture('fern'),
      title: 'Ferns in winter',
      text: 'Five tips.',
      link: guide,
    },
    {
      kind: 'card',
      title: { term: 'ticket', name: '#482' },
      facts: [
        { label: { term: 'team' }, value: 'Plant care' },
        { label: { term: 'date' }, value: { date: '2027-03-01' } },
      ],
    },
  ],
  carousel: [
    { kind: 'carousel', cards: plants },
    { kind: 'carousel', cards: plants.map(({ title }) => ({ kind: 'card', title })), pageSize: 1 },
  ],
  list: [
    {
      kind: 'list',
      header: { kind: 'card', title: 'Delivery', text: 'When suits you?' },
      sections: [
        {
          title: 'This week',
          rows: [
            { kind: 'card', title: 'Tomorrow', text: '9:00 to 13:00', choose: choice('Tomorrow') },
            { kind: 'card', title: 'Friday', text: 'All day', choose: choice('Friday') },
          ],
        },
        { title: 'Later', rows: [{ kind: 'card', title: 'Monday', choose: choice('Monday') }] },
      ],
    },
    {
      kind: 'list',
      sections: [
        {
          rows: [
            { ...plants[1], buttons: [choice('Buy')] },
            { ...plants[3], buttons: [], link: guide },
          ],
        },
      ],
    },
  ],
  location: [
    {
      kind: 'location',
      latitude: 51.4787,
      longitude: -0.2956,
      title: 'Fernhill',
      text: '4 Kiln Lane',
    },
  ],
  contact: [
    {
      kind: 'contact',
      name: 'Ana Ferreira',
      phones: ['+44 20 7946 0123'],
      emails: ['ana@fernhill.example'],
      facts: [{ label: { term: 'address' }, value: '4 Kiln Lane, Richmond' }],
    },
  ],
  form: [
    {
      kind: 'form',
      title: 'Book a plant doctor',
      reply,
      fields: [
        { name: 'userFullname', type: 'text', label: { term: 'name' }, required: true },
        { name: 'mail', type: 'email', label: { term: 'email' }, placeholder: 'you@example.com' },
        { name: 'plants', type: 'number', label: 'Plants' },
        { name: 'day', type: 'date', label: 'Day' },
        {
          name: 'room',
          type: 'select',
          label: 'Room',
          options: [{ label: 'Kitchen', value: 'k' }],
        },
        { name: 'notes', type: 'textarea', label: 'Notes' },
        {
          name: 'terms',
          type: 'static',
          label: 'See our [terms](https://fernhill.example/terms).',
        },
        { name: 'agreed', type: 'checkbox', label: 'I agree', required: true },
      ],
    },
  ],
  rating: [
    { kind: 'rating', question: { term: 'rate' }, scale: 5, stars: true, comment: true, reply },
    { kind: 'rating', question: 'Would you recommend us?', scale: 10, stars: false, reply },
    { kind: 'rating', question: 'How was delivery?', scale: 3, stars: true, score: 2 },
  ],
  receipt: [
    {
      kind: 'receipt',
      title: { term: 'receipt' },
      reference: 'FH-20418',
      currency: 'EUR',
      items: [
        { title: 'Monstera', text: '24 cm pot', image: '/media/monstera.svg', amount: 34 },
        { title: 'Boston fern', image: '/media/fern.svg', quantity: 2, amount: 36 },
      ],
      sums: [
        { label: { term: 'shipping' }, amount: 4.5 },
        { label: 'Spring offer', amount: -5 },
      ],
      total: 69.5,
      facts: [
        { label: { term: 'paymentMethod' }, value: 'Visa 4242' },
        { label: { term: 'paid' }, value: { date: '2027-03-01T14:05' } },
      ],
    },
  ],
  pass: [
    {
      kind: 'pass',
      logo: '/media/logo.svg',
      from: { code: 'LHR', city: 'London' },
      to: { code: 'AMS', city: 'Amsterdam' },
      facts: [
        { label: { term: 'passenger' }, value: 'Ana Ferreira' },
        { label: { term: 'flight' }, value: 'FH 204' },
        { label: { term: 'departure' }, value: { date: '2027-04-12T09:40:00+11:00' } },
        { label: { term: 'seat' }, value: '14A' },
      ],
      code: { text: 'M1FERREIRA/ANA LHRAMSFH 0204' },
    },
  ],
  quote: [
    {
      kind: 'quote',
      from: 'visitor',
      text: 'Is this one safe for cats?',
      image: '/media/fern.svg',
    },
  ],
  copy: [
    {
      kind: 'copy',
      title: '10% off',
      text: 'Use it at checkout.',
      value: 'FERN10',
      footer: 'Until Sunday',
    },
  ],
  notice: [{ kind: 'notice', label: { term: 'deleted' } }],
  step: [
    { kind: 'step', id: 'a', text: 'They have a **cat**, so no pothos.', state: 'done' },
    {
      kind: 'step',
      id: 'b',
      tool: 'check_stock',
      text: '{"plant":"fern"}',
      result: '12',
      state: 'done',
    },
    { kind: 'step', id: 'c', tool: 'reserve', text: '', result: 'Timed out', state: 'failed' },
  ],
  sources: [
    {
      kind: 'sources',
      id: 's',
      sources: [
        { title: 'Plants that are safe for cats and dogs', url: 'https://www.pets.example/plants' },
        { title: '', url: 'https://fernhill.example/care' },
        { title: 'Staff handbook' },
      ],
    },
  ],
  custom: [
    { kind: 'custom', name: 'tracker', data: { stage: 2 }, text: 'Your order is on its way.' },
  ],
};
