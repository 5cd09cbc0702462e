import { readdirSync, readFileSync } from 'node:fs';
import { expect, test as base } from '../../support/fixtures.js';
import { exampleUnder } from '../../support/manual.js';

const hashed = readdirSync('dist/chunks').filter((name) => /-\w{8}\.js$/.test(name));
const hash = hashed[0].slice(-11, -3);
/** The same code as an earlier build would have it: under another hash, in its tags too. */
const earlier = (text: string) => text.replaceAll(hash, 'oldbuild');

const test = base.extend({
  /** The site serves an earlier build until this is called, and from then on only `dist/`. */
  upgrade: async ({ site }, use) => {
    let upgraded = false;
    for (const file of [
      'tessera.js',
      ...['latest.js', ...hashed].map((name) => `chunks/${name}`),
    ]) {
      site.route(`/tessera/${earlier(file)}`, (_, response) => {
        if (upgraded && earlier(file) !== file) return response.writeHead(404).end();
        const code = readFileSync(`dist/${file}`, 'utf8');
        response.setHeader('content-type', 'text/javascript').end(upgraded ? code : earlier(code));
      });
    }
    await use(() => (upgraded = true));
  },
});

const cards = ['Maidenhair', 'Staghorn'].map((title) => ({ title }));
const gallery = { type: 'gallery', attributes: { attachment: { gallery: cards } } };
const policy = () =>
  Object.fromEntries([
    /^(.*?): (.*)/.exec(exampleUnder('security', 'Content-Security-Policy', 'http'))!.slice(1),
  ]);

test('an open page moves to the new build, with its conversation, visitor and draft', async ({
  page,
  load,
  bot,
  chat,
  upgrade,
}) => {
  bot.answer('Hello', 'Welcome');
  await load({}, { headers: policy() });
  await page.evaluate(() => Tessera('identify', { id: 'u-1', name: 'Ada' }));
  await chat.say('Hello');
  await chat.reply('Welcome');
  await page.keyboard.type('Two ferns');
  await page.keyboard.press('Home');

  upgrade();
  await page.evaluate((gallery) => Tessera('receive', [gallery, 'Anything else?']), gallery);
  await expect(chat.element.locator('.carousel-track')).toBeVisible();
  await expect(chat).toHaveTranscript(['Hello', 'Welcome', 'Maidenhair', 'Anything else?']);
  await expect(chat.part('input')).toBeFocused();
  await page.keyboard.type('Also: \n');
  expect((await bot.heard('Also: Two ferns')).attributes.userFullname).toBe('Ada');
  await page.evaluate(() => Tessera('send', 'Bye'));
  await bot.heard('Bye');
  expect(bot.received.map(({ text }) => text)).toEqual([
    'start',
    'Hello',
    'Also: Two ferns',
    'Bye',
  ]);
  await expect(chat.part('panel')).toHaveCount(1);
});

test('a loader from before the upgrade finds the new build, where a chat in memory stays with the old', async ({
  page,
  load,
  bot,
  chat,
  upgrade,
  context,
}) => {
  const url = await load({ storage: 'none' }, { headers: policy() });
  const other = await context.newPage();
  await other.goto(url);
  await chat.say('Hello');
  await bot.heard('Hello');

  upgrade();
  const asked = page.waitForResponse(/runtime-(?!old)/);
  await page.evaluate((gallery) => Tessera('receive', gallery), gallery);
  await asked;
  await other.evaluate(() => Tessera('send', 'From the other tab'));
  await bot.heard('From the other tab');
  await expect(chat).toHaveTranscript(['Hello', 'Maidenhair']);
});
