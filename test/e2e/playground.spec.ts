import { readdirSync, readFileSync } from 'node:fs';
import { startDemo } from '../../demo/server.js';
import { expect } from '../support/fixtures.js';
import { examplesIn } from '../support/manual.js';
import { playgroundOn, test, violations } from '../support/playground.js';
import { htmlPage, tag } from '../support/site.js';

test('a pasted literal is drawn, named and marked, and its answer is logged', async ({
  page,
  tool,
}) => {
  await tool.paste(examplesIn('playground', 'js')[0]);
  await expect(tool.chat).toHaveTranscript([{ text: 'Pick a pot', buttons: ['Clay'] }]);
  await expect(tool.verdict).toHaveText('Tiledesk 2 problems Rewrite as JSON');
  await expect(page.getByRole('list', { name: 'Problems' })).toContainText('a bot cannot send');
  await expect(page.locator('.cm-lintRange-error').first()).toBeVisible();
  await tool.press(examplesIn('playground', 'text')[0].trim());
  await expect(tool.editor).toBeFocused();
  expect(
    await page.evaluate(`getSelection().focusNode.parentElement.closest('.cm-line').innerText`),
  ).toContain('Care guide');
  expect(await violations(page)).toEqual([]);

  await tool.chat.press('Clay');
  await expect(tool.wire.last()).toContainText(/Widget.*"text":"Clay"/);

  await tool.press('Rewrite as JSON');
  await expect(tool.verdict).toHaveText('Tiledesk 1 problem');
  await tool.chat.press('Clay');

  await tool.paste('{ text: ');
  await expect(tool.verdict).toHaveText('1 problem');
  await expect(tool.chat).toHaveTranscript(['Pick a pot', 'Clay']);
  await tool.press('Replay');
  await expect(tool.chat).toHaveTranscript(['Pick a pot']);

  await tool.paste('Which size?\n* Small\n* Large');
  await expect(tool.chat).toHaveTranscript([{ buttons: ['Small', 'Large'] }]);

  await tool.paste(`{ type: 'redirect', metadata: { src: '/basket', target: 'parent' } }`);
  await expect(tool.wire.last()).toContainText(/would go to .*\/basket/);
  await tool.paste(`{ type: 'redirect', metadata: { src: '/offers' } }`);
  await expect(tool.wire.last()).toContainText(/new tab would open .*\/offers/);
  expect(page.context().pages()).toHaveLength(1);
});

test('the gallery has every sample of every dialect', async ({ page, tool }) => {
  const gallery = page.getByRole('navigation', { name: 'Examples' });
  const titles = readdirSync('demo/samples').flatMap((file) =>
    JSON.parse(readFileSync(`demo/samples/${file}`, 'utf8')).map(({ title }) => title),
  );
  const listed: string[] = [];
  for (const dialect of await gallery.getByRole('radio').all()) {
    await dialect.check();
    listed.push(...(await gallery.getByRole('button').allInnerTexts()));
  }
  expect(listed.sort()).toEqual(titles.sort());

  await gallery.getByRole('searchbox').fill('telegram inline_keyboard');
  await gallery.getByRole('button').last().click();
  await expect(tool.verdict).toHaveText('Telegram No problems');
  await expect(tool.chat).not.toContainMessages(['Welcome to Fernhill. Edit']);
  await expect(tool.chat.part('button').first()).toBeVisible();
});

test('the demo serves it, and it talks to the demo’s bot both ways', async ({ page }) => {
  const demo = await startDemo();
  try {
    await page.goto(`${demo.url}/playground/`);
    const { chat, wire, press } = playgroundOn(page);
    for (const endpoint of ['/chat', `${demo.url.replace('http', 'ws')}/chat`]) {
      await page.getByLabel('Your bot’s address').fill(endpoint);
      await press('Connect');
      await expect(chat).toContainMessages(['What can I do']);
      await chat.say('Thanks');
      await chat.reply('You are welcome');
      await expect(wire.filter({ hasText: /^\s*Widget.*"Thanks"/ })).toHaveCount(1);
      await expect(wire.filter({ hasText: /^\s*Bot.*You are welcome/ }).first()).toBeVisible();
      await press('Disconnect');
      await expect(chat).toHaveTranscript(['Welcome to Fernhill']);
    }
    await page.getByLabel('Your bot’s address').fill('/nobody');
    await press('Connect');
    await expect(wire.filter({ hasText: 'HTTP 404' }).first()).toBeVisible();
  } finally {
    await demo.close();
  }
});

test('a shared link restores the example, and loads nothing foreign unasked', async ({
  page,
  tool,
  site,
}) => {
  let fetched = 0;
  site.route('/leaf.gif', (_, response) => response.end(String(++fetched)));
  const src = `http://other.test:${site.port}/leaf.gif`;
  await tool.paste(JSON.stringify({ type: 'image', text: 'Größe 🌿', metadata: { src } }));
  await expect.poll(() => fetched).toBe(1);
  await tool.press('Share');
  await page.waitForURL(/#v1=/);

  const link = page.url();
  await page.goto('about:blank');
  await page.goto(link);
  await expect(tool.chat).toHaveTranscript(['Größe 🌿']);
  await expect(page.getByRole('alert')).toContainText('another site');

  // The guard lets the user's own bot through, and still holds the example.
  site.serve('/bot', 'Mine', {
    'content-type': 'text/plain',
    'access-control-allow-origin': '*',
    'access-control-allow-headers': '*',
  });
  await page.getByLabel('Your bot’s address').fill(`http://bot.test:${site.port}/bot`);
  await tool.press('Connect');
  await expect(tool.chat).toHaveTranscript(['Mine']);
  await tool.press('Disconnect');
  await expect(tool.chat).toHaveTranscript(['Größe 🌿']);
  expect(fetched).toBe(1);
  await tool.press('Load it');
  await expect.poll(() => fetched).toBe(2);

  await tool.paste('Edited');
  await tool.choose('Design');
  await page.reload();
  await expect(page.getByRole('radio', { name: 'Design', exact: true })).toBeChecked();
  await tool.choose('Message');
  await expect(tool.chat).toHaveTranscript(['Edited']);
  await expect(page.getByLabel('Your bot’s address')).toHaveValue(/bot\.test/);
  await page.goto(link);
  await expect(tool.chat).toHaveTranscript(['Größe 🌿']);
});

test('the log has the frames that the widget read, and Design leaves it all alone', async ({
  page,
  tool,
  site,
}) => {
  const events = 'event: reply\nid: 1\ndata: {"id":"a","text":"Größe?"}\n\n: ping\n\n';
  let requests = 0;
  site.route('/bot', (_, response) => {
    requests++;
    response.writeHead(200, { 'content-type': 'text/event-stream; charset=ISO-8859-1' });
    response.end(Buffer.from(events, 'latin1'));
  });
  const address = page.getByLabel('Your bot’s address');
  await address.fill('/bot');
  await page.getByRole('button', { name: 'Connect' }).dblclick();
  await address.press('Enter');
  const frames = [/Widget.*"start"/, /Bot.*"text":"Größe\?"/];
  await expect(tool.wire).toHaveText(frames);
  await expect(tool.chat).toHaveTranscript(['Größe?']);

  await tool.choose('Design');
  await page.getByLabel('Greeting').pressSequentially('Hi');
  await expect(tool.designed).toHaveTranscript(['Hi', 'Welcome']);
  await page.getByLabel('Bot', { exact: true }).fill('/other');
  await tool.choose('Message');
  await expect(tool.wire).toHaveText(frames);
  await expect(address).toHaveValue('/bot');
  expect(requests).toBe(1);

  await tool.paste('{"id":"a","text":"Again","butons":["A"]}');
  await expect(page.getByRole('list', { name: 'Problems' })).toContainText('did you mean buttons?');
  await tool.press('Show in chat');
  await expect(tool.chat).toHaveTranscript(['Größe?', 'Again']);
  await tool.press('Show in chat');
  await expect(tool.chat).toHaveTranscript(['Größe?', 'Again', 'Again']);
});

test('a saved script has no secret, and warns of a doubtful press', async ({
  page,
  tool,
  bot,
}, testInfo) => {
  const lime = (type: string, content: object) => ({
    type: `application/vnd.lime.${type}+json`,
    content,
  });
  const gallery = ['Fern', 'Ivy'].map((title) => ({
    title,
    buttons: [{ type: 'text', value: 'Add' }],
  }));
  const select = lime('select', { text: 'Code 4417?', options: [{ text: 'Card 4242' }] });
  const label = { type: 'text/plain', value: 'PIN?' };
  bot.answer(
    lime('input', {
      label,
      validation: { rule: 'type', type: 'application/vnd.lime.sensitive+json' },
    }),
  );
  bot.answer('start', {
    type: 'gallery',
    attributes: { attachment: { type: 'gallery', gallery } },
  });
  bot.answer('Add', lime('sensitive', { type: select.type, value: select.content }));
  await page.getByLabel('Your bot’s address').fill(await bot.listen('https://bot.test/chat'));
  await tool.press('Connect');
  await tool.chat.part('button').filter({ hasText: 'Add' }).first().click();
  await tool.chat.press('Card 4242');
  await tool.chat.reply('PIN?');
  await tool.chat.say('9731');
  await expect.poll(() => bot.received).toHaveLength(4);
  const saving = page.waitForEvent('download');
  await tool.press('Save as script');
  await (await saving).saveAs(testInfo.outputPath('saved.yaml'));
  const script = readFileSync(testInfo.outputPath('saved.yaml'), 'utf8');
  expect(script).toContain('you pressed another.\n- press: Add\n- reply\n- press: SECRET\n');
  expect(script).toContain('- say: SECRET');
  expect(script).not.toMatch(/4417|4242|9731/);
});

test('a saved conversation plays on a site', async ({ page, tool, site, bot, play }, testInfo) => {
  const fields = [
    { name: 'to', label: 'Send to:' },
    { name: 'gift', type: 'checkbox', label: 'Gift' },
    { name: 'password', label: 'Password' },
  ];
  bot.answer('start', 'Which **size** do you want?\n* Small\n* /Large/');
  bot.answer('/Large/', { type: 'form', text: 'Where to?', attributes: { form: { fields } } });
  bot.answer(/Ada/, { type: 'application/vnd.lime.satisfaction-survey+json', content: {} });
  bot.answer('# 1: thanks', 'You are welcome');
  const endpoint = await bot.listen('https://bot.test/chat');
  await page.getByLabel('Your bot’s address').fill(endpoint);
  await tool.press('Connect');
  await tool.chat.press('/Large/');
  await tool.chat.fill({ 'Send to': 'Ada', Gift: true, Password: 'hunter2' });
  await tool.chat.submit();
  await tool.chat.rate(4);
  await tool.chat.say('# 1: thanks');
  await tool.chat.reply('You are welcome');
  const saving = page.waitForEvent('download');
  await tool.press('Save as script');
  const file = testInfo.outputPath('saved.yaml');
  await (await saving).saveAs(file);
  expect(readFileSync(file, 'utf8')).toContain(
    '- reply: do you want?\n- press: "/Large/"\n- reply: Where to?',
  );

  expect(readFileSync(file, 'utf8')).toContain('Password: SECRET');

  const said = () => bot.received.map(({ text, content }) => text ?? content);
  const recorded = said();
  const replayed = JSON.parse(JSON.stringify(recorded).replaceAll('hunter2', 'SECRET'));
  await page.goto(site.serve('/', htmlPage(tag({ endpoint }))));
  await play(file);
  expect(said()).toEqual([...recorded, ...replayed]);
});
