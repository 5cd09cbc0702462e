import { createChatServer } from '../../src/server/index.js';
import { call } from '../support/field.js';
import { chatOn, expect, test } from '../support/fixtures.js';
import { htmlPage } from '../support/site.js';
import { PROJECT, startTiledesk } from '../support/tiledesk-server.js';
import { jwtSecret, tokenFor } from '../support/tokens.js';

const many = { open: '', conversations: 'many' };

const titles = (chat) => async () => (await chat.conversations()).map(({ title }) => title);

const startRelay = () =>
  createChatServer({
    log() {},
    stopSeconds: 0,
    jwtSecret,
    handler: ({ text }) => (text === 'start' ? 'Welcome' : `You said ${text}`),
  });

async function deleteRow(chat, title: string) {
  for (const label of [`Options: ${title}`, 'Delete', 'Delete']) await chat.press(label);
}

test('two tabs share the list, each on a conversation of its own, until one signs out', async ({
  context,
  load,
  chat,
}) => {
  const relay = startRelay();
  try {
    const url = await load({ ...many, endpoint: `${await relay.listen(0)}/chat` });
    await chat.reply('Welcome');
    await chat.say('Ferns');
    await chat.reply('You said Ferns');
    const page = await context.newPage();
    await page.goto(url);
    const other = chatOn(page);
    await other.newConversation();
    await other.say('Palms');
    await other.reply('You said Palms');
    await expect(chat).toHaveTranscript(['Welcome', 'Ferns', 'You said Ferns']);

    await chat.openConversation('Palms');
    await chat.say('More');
    await other.reply('You said More');
    await page.reload();
    await expect(other).toContainMessages(['Palms', 'You said More']);
    await chat.back();
    await deleteRow(chat, 'Palms');
    await expect(other.part('conversation')).toHaveText([/Ferns/]);

    await other.newConversation();
    await other.say('Moss');
    await chat.openConversation('You said Moss');
    await call(other, 'reset');
    await expect(chat).toHaveTranscript(['Welcome']);
    await expect.poll(titles(chat)).toEqual(['Conversation']);
    expect(await page.evaluate(() => JSON.stringify(localStorage))).not.toMatch(/Ferns|Palms|Moss/);
  } finally {
    await relay.close();
  }
});

for (const scheme of ['ws', 'http']) {
  test(`a user finds, opens and deletes their conversations from another device over ${scheme}`, async ({
    browser,
    load,
    chat,
  }) => {
    const relay = startRelay();
    const laptop = await browser.newContext();
    try {
      const endpoint = `${(await relay.listen(0)).replace('http', scheme)}/chat`;
      const url = await load({ ...many, home: '', endpoint, token: await tokenFor('ann') });
      for (const text of ['Ferns', 'Palms', 'Moss']) {
        await chat.newConversation();
        await chat.reply('Welcome');
        await chat.say(text);
        await chat.reply(`You said ${text}`);
      }

      const page = await laptop.newPage();
      await page.goto(url);
      const other = chatOn(page);
      if (scheme === 'http') {
        // Only the answer to a message tells a relay from a plain bot.
        await other.newConversation();
        await expect(other).toHaveTranscript(['Welcome']);
      }
      await other.openConversation('Ferns');
      await expect(other).toHaveTranscript(['Welcome', 'Ferns', 'You said Ferns']);
      await other.say('Again');
      await other.reply('You said Again');
      await other.conversations();
      await deleteRow(other, 'Palms');
      await expect
        .poll(async () => JSON.stringify(await relay.exportUser('ann')))
        .not.toContain('Palms');
      expect(await titles(other)()).toEqual(expect.arrayContaining(['Ferns', 'Moss']));
      expect(await other.problems()).toEqual([]);
    } finally {
      await laptop.close();
      await relay.close();
    }
  });
}

test('the Tiledesk drop-in starts from home, and lists a conversation that an agent begins', async ({
  page,
  site,
  chat,
}) => {
  const server = await startTiledesk();
  try {
    server.reply = ({ text }) => ({ text: `echo: ${text}` });
    const settings = { projectid: PROJECT, startFromHome: true, welcomeTitle: 'Ciao' };
    const markup = `<script>window.tiledeskSettings = ${JSON.stringify(settings)}</script>
      <script src="/tessera/launch.js?endpoint=${server.endpoint}"></script>`;
    await page.goto(site.serve('/', htmlPage(markup)));
    await chat.open();
    await expect(chat.part('home').getByRole('heading', { level: 2 })).toHaveText('Ciao');
    expect(server.called('signinAnonymously')).toEqual([]);
    for (const text of ['Ferns', 'Palms']) {
      await chat.newConversation();
      await chat.say(text);
      await chat.reply(`echo: ${text}`);
    }
    await chat.close();

    const id = server.begin({ sender: 'rosa', sender_fullname: 'Rosa', text: 'It has shipped' });
    await expect(chat.part('badge')).toHaveText('1');
    expect(await titles(chat)()).toEqual(['Rosa', 'Palms', 'Ferns']);
    await chat.openConversation('It has shipped');
    await chat.say('Thanks');
    await chat.reply('echo: Thanks');
    expect(server.requests.get(id)!.messages).toHaveLength(3);
    expect(server.called('signinAnonymously')).toHaveLength(1);

    // Tiledesk deletes nothing, so it goes on listing this one.
    await chat.conversations();
    await deleteRow(chat, 'Palms');
    const listed = await chat.element.evaluate((element: never) => element['listConversations']());
    expect(JSON.stringify(listed)).not.toContain('Palms');
    await expect.poll(() => page.evaluate('JSON.stringify(localStorage)')).not.toContain('Palms');
    expect(await chat.problems()).toEqual([]);
  } finally {
    await server.close();
  }
});
