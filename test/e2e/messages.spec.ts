import { readFileSync } from 'node:fs';
import { expect, test } from '../support/fixtures.js';

const media = (name: string) => readFileSync(new URL(`../../demo/media/${name}`, import.meta.url));
const offering = (text: string, ...buttons: object[]) => ({
  text,
  attributes: { attachment: { type: 'template', buttons } },
});
const record = (page, name: string) =>
  page.evaluateHandle((type) => {
    const details: unknown[] = [];
    addEventListener(type, (event) => details.push(event.detail));
    return details;
  }, `tessera-${name}`);

test('text is Markdown, under its sender’s name, with code to copy', async ({
  page,
  context,
  load,
  chat,
  bot,
}) => {
  await context.grantPermissions(['clipboard-read', 'clipboard-write']);
  const text =
    'Mon 9-5\nTue 9-1\n\n- **Fern**\n- [Guide](/guide)\n\n|Pot|cm|\n|-|-|\n|Clay|14|\n\n```\nA * B\n```';
  bot.answer('start', { senderFullname: 'Ivy', text });
  await load({ open: '' });
  const message = chat.messages('bot');
  await expect(message.getByRole('listitem')).toHaveText(['Fern', 'Guide']);
  await expect(message.getByRole('cell')).toHaveText(['Clay', '14']);
  await expect(message.getByRole('link')).toHaveAttribute('href', '/guide');
  expect(await message.getByText('Mon 9-5').innerText()).toBe('Mon 9-5\nTue 9-1');
  await expect(chat.part('log').getByText('Ivy').first()).toBeVisible();
  await message.getByRole('button', { name: 'Copy' }).click();
  await expect.poll(() => page.evaluate(() => navigator.clipboard.readText())).toBe('A * B');
});

test('URL buttons open a tab, the viewer or the page, and send nothing', async ({
  page,
  context,
  site,
  load,
  chat,
  bot,
}) => {
  const link = site.serve('/guide', '<h1>Water weekly</h1>');
  const buttons = ['blank', 'self', 'parent'].map((target) => ({
    type: 'url',
    value: target,
    link,
    target,
  }));
  bot.answer('start', offering('Where?', ...buttons));
  await load({ open: '' });

  const [tab] = await Promise.all([context.waitForEvent('page'), chat.press('blank')]);
  await expect(tab).toHaveURL(link);
  expect(await tab.evaluate(() => opener)).toBeNull();
  await tab.close();

  await chat.press('self');
  const viewer = chat.part('viewer');
  await expect(viewer.getByRole('heading')).toHaveText('self');
  await expect(viewer.frameLocator('iframe').getByRole('heading')).toHaveText('Water weekly');
  await expect(viewer.getByRole('link', { name: 'Open in a new tab' })).toHaveAttribute(
    'href',
    link,
  );
  await viewer.getByRole('button', { name: 'Back' }).click();
  await expect(viewer).toBeHidden();

  await chat.press('parent');
  await expect(page).toHaveURL(link);
  expect(bot.received).toHaveLength(1);
});

test('images, files, frames, sound and video load at their sizes', async ({
  site,
  load,
  chat,
  bot,
}) => {
  const served = (name: string, type: string) =>
    site.serve(`/${name}`, media(name), { 'content-type': type });
  const pdf = served('care-guide.pdf', 'application/pdf');
  bot.answer('start', [
    { type: 'file', metadata: { src: pdf, name: 'Guide.pdf', type: 'application/pdf' } },
    { type: 'file', metadata: { src: served('chime.mp3', 'audio/mpeg'), type: 'audio/mpeg' } },
    `tdVideo:${served('care.mp4', 'video/mp4')}`,
    {
      type: 'frame',
      metadata: { src: site.serve('/map', '<p>Our shop</p>'), width: 220, height: 110 },
    },
    {
      type: 'image',
      text: 'Ours',
      metadata: { src: served('fern.svg', 'image/svg+xml'), alt: 'Fern', width: 160, height: 120 },
    },
  ]);
  await load({ open: '' });
  const log = chat.part('log');
  await expect(log.getByRole('link', { name: 'Guide.pdf' })).toHaveAttribute('href', pdf);
  for (const player of ['audio', 'video']) {
    await expect
      .poll(() => log.locator(player).evaluate((each: HTMLMediaElement) => each.duration))
      .toBeGreaterThan(0);
  }
  const sizeOf = (selector: string) =>
    log.locator(selector).evaluate((each: HTMLElement) => [each.offsetWidth, each.offsetHeight]);
  expect(await sizeOf('.picture')).toEqual([160, 120]);
  expect(await sizeOf('iframe')).toEqual([expect.closeTo(220, -1), 110]);
  await log.getByRole('img', { name: 'Fern' }).click();
  const enlarged = chat.part('viewer').getByRole('img', { name: 'Fern' });
  await expect.poll(() => enlarged.evaluate(({ clientWidth }) => clientWidth)).toBeGreaterThan(300);
});

test('commands are paced with dots, and later messages queue behind them', async ({
  page,
  load,
  chat,
  bot,
}) => {
  const say = (text: string) => ({ type: 'message', message: { text } });
  const commands = [say('Let me look'), { type: 'wait', time: 30_000 }, say('On the van')];
  bot.answer('start', [{ text: 'All at once', attributes: { commands } }, 'Anything else?']);
  await page.clock.install();
  await load({ open: '' });
  await expect(chat).toHaveTranscript(['Let me look']);
  await expect(chat.part('typing')).toBeVisible();
  await page.clock.fastForward(30_000);
  await expect(chat).toHaveTranscript(['Let me look', 'On the van', 'Anything else?']);
  await expect(chat.part('typing')).toBeHidden();
});

test('HTML keeps its style to itself, and window.open becomes a link', async ({
  page,
  load,
  chat,
  bot,
}) => {
  const text = `<html><head><style>p { color: rgb(1, 2, 3) } .button-html { font-size: 10px }</style></head><body>
    <p class="text-html">Offer</p>
    <button class="button-html url" onclick="window.open('/offer', '_blank')">See it</button>
    <div class="image-container"><img alt="Wide" width="900" height="90"></div></body></html>`;
  bot.answer('start', [{ type: 'html', text }, 'Plain']);
  await load({ open: '' }, { body: '<p>Host</p>' });
  await expect(chat.element.getByText('Offer', { exact: true }).first()).toHaveCSS(
    'color',
    'rgb(1, 2, 3)',
  );
  for (const other of [page.getByText('Host'), chat.messages().getByText('Plain')]) {
    await expect(other).not.toHaveCSS('color', 'rgb(1, 2, 3)');
  }
  await expect(chat.button('See it')).toHaveAttribute('href', '/offer');
  await expect(chat.button('See it')).toHaveCSS('font-size', '10px');
  await expect(chat.button('See it')).not.toHaveCSS('border-radius', '0px');
  expect((await chat.element.getByAltText('Wide').boundingBox())!.width).toBeLessThan(400);
});

test('microlanguage makes buttons and players, and hands off unseen', async ({
  page,
  context,
  load,
  chat,
  bot,
}) => {
  await context.route('https://www.youtube.com/**', (route) => route.fulfill({ body: 'Player' }));
  bot.answer('start', 'Watch\ntdVideo:https://youtu.be/abc\n* More\n* A person tdIntent:human');
  bot.answer({ attributes: { action: 'human' } }, 'One moment\n\\agent');
  await load();
  const handoffs = await record(page, 'handoff');
  await chat.open();
  await expect(chat.element.locator('iframe')).toHaveAttribute(
    'src',
    'https://www.youtube.com/embed/abc',
  );
  await chat.press('A person');
  await expect(chat).toHaveTranscript([
    { text: /Watch$/, buttons: ['More', 'A person'] },
    'A person',
    /^One moment$/,
  ]);
  await expect.poll(() => handoffs.jsonValue()).toHaveLength(1);
});

test('a failing bot costs the visitor nothing, and the owner learns the cause', async ({
  page,
  site,
  load,
  chat,
}) => {
  const html = { 'content-type': 'text/html' };
  const failures = {
    'answered 500 Out of soil': (response) => response.writeHead(500).end('Out of soil'),
    'answered 200 with an HTML page': (response) =>
      response.writeHead(200, html).end('<!doctype html><h1>Log in'),
    'answered 504': (response) => response.writeHead(504).end(),
  };
  const answers = [...Object.values(failures), (response) => response.end('Ordered')];
  site.route('/bot', (_, response) => answers.shift()!(response));
  await load({ endpoint: '/bot', start: 'off' });
  const errors = await record(page, 'error');
  await chat.say('One fern');
  for (const cause of Object.keys(failures)) {
    await expect.poll(() => errors.evaluate((all) => all.at(-1)?.message)).toContain(cause);
    await expect(chat).toHaveTranscript([{ text: 'One fern', status: 'failed' }]);
    await expect(chat.part('panel')).not.toContainText(/soil|Log in/);
    await chat.part('log').getByRole('button', { name: 'Retry' }).click();
  }
  await expect(chat).toHaveTranscript([{ text: 'One fern', status: 'sent' }, 'Ordered']);
});

test('buttons show only once the block above them is drawn', async ({ page, load, chat, bot }) => {
  let release;
  const released = new Promise((resolve) => (release = resolve));
  await page.route('**/chunks/media-*.js', (route) => released.then(() => route.continue()));
  const offer = offering('A fern', { type: 'text', value: 'Buy' });
  bot.answer('start', { ...offer, type: 'image', metadata: { src: '/fern.gif' } });
  await load({ open: '' });
  await expect(chat).toContainMessages(['A fern']);
  await expect(chat.part('button')).toBeAttached();
  await expect(chat.part('button')).toBeHidden();

  release();
  await chat.press('Buy');
  await bot.heard('Buy');
});
