import type { Page } from '@playwright/test';
import type { Bot } from '../../src/testing/bot.js';
import type { Chat } from '../../src/testing/chat.js';
import { call, control, file, frames, numbered, picture, scrollLog } from './field.js';
import { expect } from './fixtures.js';
import type { Site } from './site.js';

interface Stage {
  page: Page;
  site: Site;
  chat: Chat;
  bot: Bot;
  load(attributes: Record<string, string>): Promise<unknown>;
}

/** Takes the widget through each state that a visitor can meet, and yields its name. */
export async function* panelStates({ page, site, chat, bot, load }: Stage, attributes = {}) {
  const input = chat.part('input');
  const status = chat.part('status');
  const fern = site.serve('/fern.svg', picture(300, 200), { 'content-type': 'image/svg+xml' });
  await page.context().grantPermissions(['microphone']);
  await load({
    heading: 'Fernhill',
    subheading: 'We reply in a few minutes',
    teaser: 'Hello! Need a hand choosing a plant?',
    'upload-url': '/upload',
    'pre-chat': '',
    ...attributes,
  });
  await expect(chat.part('teaser')).toBeVisible();
  yield 'teaser';

  await chat.open();
  await chat.part('panel').locator('[name=name]').press('Enter');
  await expect(chat.part('panel').locator('[aria-invalid=true]')).toHaveCount(2);
  yield 'pre-chat';

  await chat.part('panel').locator('[name=name]').fill('Ada');
  await chat.part('panel').locator('[name=email]').fill('ada@shop.test');
  await page.keyboard.press('Enter');
  await bot.heard('start');
  await expect(input).toBeVisible();
  await expect(chat.part('typing')).toBeHidden();
  yield 'empty';

  bot.answer(
    'Hello',
    `Hi! Our **ferns** like shade. See the [care guide](${site.url}/care).\n* Shop ferns\n* Track my order`,
  );
  await chat.say('Hello');
  await chat.reply('ferns');
  await call(chat, 'receive', { control: 'typing', on: true });
  await expect(chat.part('typing')).toBeVisible();
  yield 'typing';

  await call(chat, 'receive', {
    text: 'Pick a pot size.\n* Small\n* Large',
    attributes: { disableInputMessage: true },
  });
  await expect(input).toBeDisabled();
  yield 'locked';

  await bot.setOffline(true);
  await chat.press('Small');
  await expect(chat.messages().last()).toHaveAttribute('data-status', 'failed');
  yield 'failed';

  await bot.setOffline(false);
  await chat.messages().last().getByRole('button').click();
  await bot.heard('Small');
  await call(chat, 'receive', { type: 'image', text: 'This one?', metadata: { src: fern } });
  await chat.reply('This one?');
  await chat.messages().last().getByRole('button').click();
  await expect(chat.part('viewer').locator('img')).toHaveJSProperty('complete', true);
  yield 'viewer';

  await page.keyboard.press('Escape');
  await chat.part('header').locator('[aria-expanded]').click();
  await expect(chat.part('menu')).toBeVisible();
  yield 'menu';

  await chat.part('menu').getByRole('button').last().click();
  await expect(chat.part('menu').locator('p')).toBeVisible();
  yield 'confirm';

  await page.keyboard.press('Escape');
  const attach = async (upload: ReturnType<typeof file>, answer: Parameters<Site['route']>[1]) => {
    const asked = new Promise((resolve) =>
      site.route('/upload', (request, response) => resolve(answer(request.resume(), response))),
    );
    await chat.element.locator('[type=file]').setInputFiles(upload);
    await asked;
  };
  const photo = { ...file('my-fern.svg', 'image/svg+xml'), buffer: Buffer.from(picture(40, 40)) };
  await attach(photo, (_, response) => response.end('{"url":"/fern.svg"}'));
  await attach(file('order.pdf'), (_, response) => response.writeHead(500).end());
  await attach(file('A very long name for a scan of the delivery note.pdf'), () => {});
  await expect(chat.part('attachment').getByRole('alert')).toBeAttached();
  yield 'attachments';

  for (let left = 3; left--;) await chat.part('attachment').getByRole('button').last().click();
  await chat.part('composer').locator('[part=input] ~ button').nth(1).click();
  await expect(chat.element.getByRole('timer')).toBeVisible();
  yield 'recording';

  await chat.element.locator('[role=timer] ~ button').first().click();
  await input.fill('Which fern? '.repeat(500));
  await expect(input).toHaveAttribute('aria-invalid', 'true');
  yield 'too-long';

  await input.clear();
  // On a tiny screen the picture is taller than the log, which rests at its top.
  await frames(page);
  await chat.part('log').press('End');
  await expect(control(chat, 'Newest messages')).toBeHidden();
  const keyboard = [['Opening hours'], [{ text: 'Find a shop', request_location: true }]];
  await call(chat, 'receive', { text: 'More in the menu.', reply_markup: { keyboard } });
  await chat.part('composer').locator('[aria-expanded]').click();
  await expect(chat.part('menu')).toBeVisible();
  yield 'bot-menu';

  await page.keyboard.press('Escape');
  const label = { type: 'text/plain', value: 'Your PIN?' };
  const validation = { rule: 'type', type: 'application/vnd.lime.sensitive+json' };
  await call(chat, 'receive', {
    type: 'application/vnd.lime.input+json',
    content: { label, validation },
  });
  await chat.element.locator('[type=password]').fill('1234');
  yield 'secret';

  await chat.close();
  await call(chat, 'receive', numbered(12));
  await expect(chat.part('badge')).toBeVisible();
  yield 'unread';

  await chat.open();
  await scrollLog(chat, -300);
  yield 'scrolled';

  await chat.element.evaluate((element) => {
    element['adapter'] = (host) => {
      element['connection'] = host;
      host.status('connecting');
      return { send() {} };
    };
  });
  const report = (state: string) =>
    chat.element.evaluate((element, state) => element['connection'].status(state), state);
  await page.waitForFunction(() => document.querySelector('tessera-chat')!['connection']);
  await report('connecting');
  await expect(status).toHaveAttribute('data-connection', 'connecting');
  await expect(status).not.toHaveText('');
  yield 'connecting';

  await report('offline');
  await chat.say('Anyone there?');
  await expect(status).toHaveAttribute('data-connection', 'offline');
  yield 'offline';

  await report('online');
  await call(chat, 'receive', 'Goodbye!\n\\close');
  await expect(input).toBeHidden();
  yield 'ended';
}
