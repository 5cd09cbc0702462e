import { expect, it } from 'vitest';
import { lines } from '../../support/backends/server.js';
import { outline, talkTo } from './rig.js';

const items = [
  { text: 'Hello.' },
  {
    text: 'Which one?',
    buttons: [{ title: 'Fern', payload: '/pick{"plant":"fern"}' }, { payload: '/lost' }],
  },
  { image: 'https://fernhill.test/fern.png' },
  { attachment: { type: 'video', payload: { src: 'https://fernhill.test/care.mp4' } } },
  { attachment: 'https://fernhill.test/care.pdf' },
];

it.each([
  ['an array', JSON.stringify(items, undefined, 2)],
  ['lines', lines(...items)],
])('reads %s, and answers a button with its payload', async (_, body) => {
  const rig = await talkTo('rasa');
  rig.backend.next(body);
  expect(outline(await rig.ask('Hi'))).toEqual([
    'Hello.',
    'Which one?',
    '<image>',
    '<video>',
    '<file>',
  ]);
  expect(rig.told).toEqual([expect.stringContaining('buttons[1].title: missing')]);
  await rig.ask(rig.choice(0));
  expect(rig.body()).toEqual({
    sender: rig.chat().conversationId,
    message: '/pick{"plant":"fern"}',
  });
  expect(rig.log().at(-2)).toBe('Fern');
});

it('shows custom content and templates in their own dialects, in order', async () => {
  const rig = await talkTo('rasa');
  const attachment = {
    type: 'template',
    payload: { template_type: 'generic', elements: [{ title: 'Fern' }] },
  };
  rig.backend.next(
    lines({ text: 'One' }, { custom: { text: 'Two' } }, { attachment }, { text: 'Four' }),
  );
  await rig.ask('Hi');
  expect(rig.log()).toEqual(['Hi', 'One', 'Two', '<card>', 'Four']);
});

it('tells only the owner of an empty reply, and offers no Regenerate', async () => {
  const rig = await talkTo('rasa');
  rig.backend.next('[]');
  await rig.ask('Hi');
  expect([rig.chat().fault, rig.chat().abilities.regenerate]).toEqual([undefined, false]);
  expect(rig.told).toEqual([expect.stringContaining('nothing to show')]);
});

it('is not left waiting when the bot throws', async () => {
  const rig = await talkTo('rasa');
  // As Rasa's REST channel does: its stream never ends, and its plain answer has what came so far.
  rig.backend.usual = (response, { url }) =>
    url.includes('stream=true')
      ? response.write(lines({ text: 'Looking' }))
      : response.end('[{"text":"Looking"}]');
  expect(await rig.ask('Hi')).toMatchObject({ streaming: false, blocks: [{ text: 'Looking' }] });
});

it.each([
  ['', '/webhooks/rest/webhook'],
  ['/?stream=true', '/webhooks/rest/webhook?stream=true'],
  ['/bot/hook?token=a', '/bot/hook?token=a'],
])('calls the endpoint "%s" at %s', async (path, url) => {
  const rig = await talkTo('rasa', { path, attributes: { identity: 'known-sender' } });
  rig.dispatch({ type: 'identify', visitor: { name: 'Ana' } });
  await rig.ask('Hi');
  expect(rig.backend.requests).toMatchObject([
    { url, body: { sender: 'known-sender', metadata: { visitor: { name: 'Ana' } } } },
  ]);
});
