import { expect, test } from '../support/fixtures.js';
import { BOT, mime, startLimeServer, text, type LimeServer } from '../support/lime-server.js';
import { examplesIn } from '../support/manual.js';
import { htmlPage, tag } from '../support/site.js';

let server: LimeServer;
test.afterEach(() => server.close());
test.use({ reducedMotion: 'reduce' });

/** The attributes of an example in docs/lime.md, aimed at the test server. */
const documented = (example: number) =>
  examplesIn('lime', 'html')[example].replace(/wss:\/\/[^"]+/, server.endpoint);

test('a guest is greeted, sees ticks, uploads, and is the same after a reload', async ({
  page,
  site,
  chat,
}) => {
  const options = [{ label: { type: 'text/plain', value: 'Opening hours' } }];
  server = await startLimeServer({
    bot: ({ content }) =>
      content === 'Opening hours'
        ? {
            type: 'application/vnd.iris.resource+json',
            content: { key: 'hours', variables: { day: 'Sunday' } },
          }
        : text(`echo: ${content.title ?? content}`),
    documents: {
      'profile/greeting': text('Welcome'),
      'profile/get-started': text('Begin'),
      'profile/persistent-menu': { type: mime('document-select'), content: { options } },
      'resources/hours': text('${day} from ten'),
    },
  });
  await page.goto(site.serve('/', htmlPage(documented(0))));
  await chat.press('Begin');
  await chat.reply('echo: Begin');
  await expect(chat.part('log').getByText(/· Read$/)).toBeVisible();
  await expect
    .poll(() => server.notifications().map(({ event }) => event))
    .toEqual(['received', 'consumed']);

  const buffer = Buffer.from('Two ferns');
  await chat.upload({ name: 'order.txt', mimeType: 'text/plain', buffer });
  await chat.reply('echo: order.txt');
  expect(server.uploads).toEqual([{ type: 'text/plain', bytes: buffer }]);
  expect(server.messages().at(-1)).toMatchObject({
    to: BOT,
    type: mime('media-link'),
    content: { uri: expect.stringMatching(/\/media\/0$/), size: 9 },
  });

  await page.goto('about:blank');
  server.push(text('While you were away'));
  await page.goto(site.url);
  await chat.open();
  await chat.reply('While you were away');
  await chat.part('composer').getByRole('button', { name: 'Menu' }).click();
  await chat.press('Opening hours');
  await expect(chat).toHaveTranscript([
    'Welcome',
    'Begin',
    'echo: Begin',
    /order\.txt/,
    'echo: order.txt',
    'While you were away',
    'Opening hours',
    'Sunday from ten',
  ]);
  const [, first, ...later] = server.sessions;
  expect(later).toEqual([first]);
});

test('a signed-in visitor finds their history, and carries on after a drop', async ({
  page,
  site,
  chat,
}) => {
  const identity = 'ana@0mn.io';
  server = await startLimeServer({ secrets: { [identity]: 'shop.example t0ken' } });
  for (let at = 1; at <= 55; at++) {
    server.record(identity, at % 2 ? 'received' : 'sent', { id: `h${at}`, ...text(`Line ${at}`) });
  }
  site.serve('/chat-token', 't0ken');
  await page.goto(site.serve('/', htmlPage(documented(1))));
  await chat.open();
  await expect(chat).toContainMessages([
    { from: 'visitor', text: 'Line 54' },
    { from: 'bot', text: 'Line 55' },
  ]);
  await expect
    .poll(async () => {
      await chat.part('log').evaluate((log) => log.scrollTo(0, 0));
      await chat.element
        .getByRole('button', { name: 'Earlier messages' })
        .evaluateAll(([button]) => button?.click());
      return (await chat.transcript())[0].text;
    })
    .toBe('Line 1');

  server.drop();
  await expect.poll(() => server.sessions).toHaveLength(2);
  await chat.say('Back again');
  await chat.reply('echo: Back again');
  expect(server.messages()).toMatchObject([text('Back again')]);

  server.secrets['bo@0mn.io'] = server.secrets[identity];
  await page.goto(site.serve('/', htmlPage(documented(1).replace('"ana"', '"bo"'))));
  await chat.say('I am Bo');
  await expect(chat).toHaveTranscript(['I am Bo', 'echo: I am Bo']);
});

test('a refused session tells the visitor, and gives the owner its reason', async ({
  page,
  site,
  chat,
}) => {
  server = await startLimeServer();
  const { endpoint } = server;
  await page.goto(
    site.serve(
      '/',
      htmlPage(tag({ endpoint, adapter: 'lime', bot: BOT, auth: 'plain', identity: 'ana' })),
    ),
  );
  await chat.element.evaluate((element) => {
    element.token = 'wrong';
    element.addEventListener('tessera-error', ({ detail }) => (document.title = detail.message));
  });
  await chat.open();
  await expect(page).toHaveTitle(/authentication failed \(LIME reason 13\)/);
  await expect(chat.part('status')).toContainText('You aren’t signed in');

  server.secrets['ana@0mn.io'] = 'right';
  await chat.element.evaluate((element) => (element.token = 'right'));
  await chat.say('Hi');
  await chat.reply('echo: Hi');
  await expect(chat.part('status')).toHaveText('');
});
