import { call, control } from '../../support/field.js';
import { expect, test } from '../../support/fixtures.js';

test('with no more code to be had, Options says so and a block shows its words', async ({
  page,
  load,
  chat,
}) => {
  await load({ start: 'off' });
  await chat.say('Hello');
  await expect(chat.messages()).toHaveAttribute('data-status', 'sent');
  await page.route('**/*.js*', (route) => route.abort());

  await control(chat, 'Options').click();
  await expect(chat.part('status')).toHaveText('Couldn’t reach the chat.');

  const image = { type: 'image', metadata: { src: '/fern.svg', name: 'A fern' } };
  await call(chat, 'receive', [image, 'And later text']);
  await expect(chat).toHaveTranscript(['Hello', 'A fern', 'And later text']);

  // Then its dialect comes, but not the code that draws it.
  await page.route(/\/media-/, (route) => route.abort());
  await page.unroute('**/*.js*');
  await expect(chat.messages().getByRole('link')).toHaveAttribute('href', '/fern.svg');

  await page.unrouteAll();
  await expect(chat.messages().locator('.fallback')).toHaveCount(0);
  await expect(chat.part('log')).toContainText('And later text');
  await expect(chat.part('menu')).toHaveCount(0);
  await control(chat, 'Options').click();
  await expect(control(chat, 'Download transcript')).toBeFocused();
});
