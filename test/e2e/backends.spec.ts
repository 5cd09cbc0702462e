import AxeBuilder from '@axe-core/playwright';
import { aiRoute, calls, cites, prose } from '../support/backends/ai-route.js';
import { startBackend, type Backend } from '../support/backends/server.js';
import { speech, type BackendName } from '../support/backends/speech.js';
import { runCommand } from '../support/command.js';
import { expect, test as base } from '../support/fixtures.js';
import { startLimeServer } from '../support/lime-server.js';
import { exampleUnder } from '../support/manual.js';
import { htmlPage, tag } from '../support/site.js';
import { PROJECT, startTiledesk } from '../support/tiledesk-server.js';

const example = (heading: string, language = 'html') => exampleUnder('backends', heading, language);

type Open = (name: BackendName, attributes?: Record<string, string>) => Promise<Backend>;

const test = base.extend<{ serve: (name: BackendName) => Promise<Backend>; open: Open }>({
  // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from the pattern
  serve: async ({}, use) => {
    let backend: Backend | undefined;
    await use(async (name) => (backend = await startBackend(speech[name])));
    await backend?.close();
  },
  open: ({ serve, load }, use) =>
    use(async (adapter, attributes) => {
      const backend = await serve(adapter);
      const head = `<script>heard = [];
        for (const name of ['error', 'feedback']) addEventListener('tessera-' + name, (event) => heard.push(event.detail));
      </script>`;
      await load({ adapter, endpoint: backend.endpoint, ...attributes }, { head });
      return backend;
    }),
});

const headings = {
  openai: 'OpenAI-compatible',
  'ai-sdk': 'AI SDK',
  'ag-ui': 'AG-UI',
  n8n: 'n8n',
  rasa: 'Rasa',
};

for (const [name, heading] of Object.entries(headings) as [BackendName, string][]) {
  test(`the manual's tag for ${name} streams, stops and carries on`, async ({
    page,
    site,
    serve,
    chat,
  }) => {
    const backend = await serve(name);
    const pasted = example(heading).replace(
      /(data-endpoint=")(https:\/\/[^/"]+)?/,
      `$1${backend.origin}`,
    );
    await page.goto(site.serve('/', htmlPage(pasted)));
    backend.hold(speech[name].start('a') + speech[name].piece('a', 'Ferns like **shade**'));
    await chat.say('Ferns?');
    await expect(chat.messages('bot').locator('strong')).toHaveText('shade');
    await chat.element.getByRole('button', { name: 'Stop' }).click();
    await expect.poll(() => backend.requests[0]!.aborted).toBe(true);
    await chat.say('Thanks');
    await expect(chat).toHaveTranscript(['Ferns?', 'Ferns like shade', 'Thanks', 'echo: Thanks']);
  });
}

test("the manual's other tags each reach their backend", async ({
  page,
  context,
  site,
  serve,
  chat,
}) => {
  await context.route(
    ({ hostname }) => hostname !== '127.0.0.1',
    (route) => route.abort(),
  );
  site.route('/chat', (_, response) => response.end('echo: Hi'));
  const relay = runCommand(['serve', '--port', '0', '--bot-url', `${site.url}/chat`]);
  const [lime, desk, model] = await Promise.all([
    startLimeServer(),
    startTiledesk(),
    serve('ai-sdk'),
  ]);
  try {
    const { host } = new URL(await relay.url());
    for (const pasted of [
      example('Your own bot').replace('https://bot.example', site.url),
      exampleUnder('deploy', 'Put a proxy in front', 'html').replaceAll(
        's://chat.fernhill.example',
        `://${host}`,
      ),
      exampleUnder('tiledesk', 'On a new page', 'html')
        .replace('PROJECT_ID', PROJECT)
        .replace('https://desk.example', desk.endpoint),
      exampleUnder('lime', 'Connecting to a LIME server', 'html').replace(
        'wss://ws.0mn.io',
        lime.endpoint,
      ),
      exampleUnder('security', 'Limiting where replies load from', 'html').replace(
        '/api/chat',
        model.endpoint,
      ),
    ]) {
      await page.goto(site.serve('/', htmlPage(pasted)));
      await chat.say('Hi');
      await expect(chat).toContainMessages([{ from: 'visitor', text: 'Hi' }, 'echo: Hi']);
    }
  } finally {
    await Promise.all([lime.close(), desk.close(), relay.stop()]);
  }
});

test('a reply has steps, sources, copy, thumbs and Regenerate', async ({
  page,
  context,
  open,
  chat,
}) => {
  await context.grantPermissions(['clipboard-read', 'clipboard-write']);
  const backend = await open('ai-sdk');
  backend.usual = aiRoute([
    [...prose('reasoning', 'The stock list will know.'), calls('checkStock', { plant: 'fern' })],
    [cites('Fern care', 'https://fernhill.test/care'), ...prose('text', 'We have **four**.')],
    [calls('placeOrder', { plant: 'fern' })],
    prose('text', 'Ordered.'),
  ]).answer;
  const button = (name: string) => chat.element.getByRole('button', { name, exact: true });
  await chat.say('Ferns?');
  await expect(chat.element.getByRole('link', { name: /Fern care/ })).toHaveAttribute(
    'href',
    'https://fernhill.test/care',
  );
  await expect(chat.part('log')).not.toContainText('inStock');
  await chat.element.getByText('Check stock').click();
  await expect(chat.part('log')).toContainText('"inStock": 4');

  await button('Copy').click();
  await expect
    .poll(() => page.evaluate(() => navigator.clipboard.readText()))
    .toBe('We have **four**.');
  for (const name of ['Helpful', 'Helpful', 'Not helpful']) {
    const pressed = await button(name).getAttribute('aria-pressed');
    await button(name).click();
    await expect(button(name)).not.toHaveAttribute('aria-pressed', pressed!);
  }
  expect(await page.evaluate('heard')).toEqual(
    ['up', null, 'down'].map((vote) => ({ id: 'msg-1', vote })),
  );
  // Outside <body>, axe cannot judge contrast.
  await chat.element.evaluate((element) => document.body.append(element));
  expect((await new AxeBuilder({ page }).include('tessera-chat').analyze()).violations).toEqual([]);

  await button('Regenerate').press('Enter');
  await expect(chat.button('Allow')).toBeVisible();
  await expect(chat.part('log')).not.toContainText('four');
  await expect(button('Copy')).toHaveCount(0);
  await expect(
    chat
      .part('panel')
      .locator(':focus')
      .or(chat.part('panel').and(page.locator(':focus'))),
  ).toHaveCount(1);
  await chat.press('Allow');
  await chat.reply(/Ordered/);
});

test('each failure is a plain sentence with Retry, and the owner gets the cause', async ({
  page,
  open,
  chat,
}) => {
  const backend = await open('openai');
  const { start, piece, error } = speech.openai;
  const retryAfter = async (sentence: string) => {
    await expect(
      chat.part('panel').getByText(sentence).filter({ visible: true }).first(),
    ).toBeVisible();
    await expect(chat.part('panel')).not.toContainText('secret');
    await chat.element.getByRole('button', { name: 'Retry' }).click();
  };
  backend.next((response) => response.writeHead(401).end('secret token expired'));
  backend.next((response) => response.writeHead(429, { 'retry-after': '1' }).end('secret quota'));
  backend.next(error('secret database down'));
  backend.hold(start('a') + piece('a', 'Ferns like'));
  await chat.say('Ferns?');
  await retryAfter('You aren’t signed in to this chat.');
  await retryAfter('The chat is busy. Try again shortly.');
  await retryAfter('Something went wrong on our side.');
  await expect(chat.messages('bot')).toContainText('Ferns like');
  backend.held().destroy();
  await expect(chat.messages('bot')).toContainText(/Ferns like\s*The reply was cut short/);
  await retryAfter('The reply was cut short.');
  await expect(chat).toHaveTranscript(['Ferns?', 'echo: Ferns?']);
  expect(await page.evaluate('heard')).toMatchObject(
    [
      /401 secret token/,
      /429 secret quota \(Retry-After: 1 s\)/,
      /secret database/,
      /broke off/,
    ].map((cause) => ({ message: expect.stringMatching(cause) })),
  );
});

test('Stop stays while the next message waits', async ({ open, chat }) => {
  const backend = await open('openai');
  backend.hold(speech.openai.piece('a', 'Ferns like'));
  await chat.say('Ferns?');
  await expect(chat.messages('bot')).toContainText('Ferns like');
  await chat.say('No, moss');
  await chat.element.getByRole('button', { name: 'Stop' }).click();
  await expect(chat).toHaveTranscript(['Ferns?', 'Ferns like', 'No, moss', 'echo: No, moss']);
});

test('n8n shows earlier messages and takes files', async ({ open, chat }) => {
  const backend = await open('n8n', { accept: '.txt' });
  const data = [{ id: ['HumanMessage'], kwargs: { content: 'Last week' } }];
  backend.session = (response) => response.end(JSON.stringify({ data }));
  await chat.upload(
    ['a.txt', 'b.txt'].map((name) => ({
      name,
      mimeType: 'text/plain',
      buffer: Buffer.from(`ž ${name}`),
    })),
    'Mine',
  );
  await expect(chat).toContainMessages(['Last week', 'echo: Mine']);
  expect(
    await Promise.all(backend.requests[0]!.body.files.map((file: File) => file.text())),
  ).toEqual(['ž a.txt', 'ž b.txt']);
});

test('a file goes as a link when there is a place for uploads', async ({ site, open, chat }) => {
  site.route('/files', (request, response) =>
    request.resume().on('end', () => response.end('{"url":"/a.pdf"}')),
  );
  const backend = await open('ag-ui', { 'upload-url': `${site.url}/files` });
  await chat.upload(
    { name: 'a.pdf', mimeType: 'application/pdf', buffer: Buffer.from('leaf') },
    'Mine',
  );
  await chat.reply('echo: Mine');
  expect(backend.requests[0]!.body.messages[0].content[0].source).toEqual({
    type: 'url',
    value: `${site.url}/a.pdf`,
    mimeType: 'application/pdf',
  });
});

test("the manual's own adapter answers, and its failure offers Retry", async ({
  page,
  site,
  chat,
}) => {
  let status = 503;
  site.route('/search', (request, response) => {
    const asked = new URL(request.url!, site.url).searchParams.get('q');
    response.writeHead(status).end(JSON.stringify({ answer: `Found ${asked}` }));
    status = 200;
  });
  const code = example('Your own adapter', 'js');
  expect(code.trim().split('\n')).toHaveLength(10);
  await page.goto(
    site.serve('/', htmlPage(`<tessera-chat></tessera-chat><script>${code}</script>${tag()}`)),
  );
  await chat.open();
  await chat.reply('Ask me about our plants.');
  await chat.say('ferns & moss');
  await chat.element.getByRole('button', { name: 'Retry' }).click();
  await expect(chat).toHaveTranscript([/Ask me/, 'ferns & moss', 'Found ferns & moss']);
});
