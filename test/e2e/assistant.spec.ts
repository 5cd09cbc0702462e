import AxeBuilder from '@axe-core/playwright';
import type { Page } from '@playwright/test';
import { createChatServer } from '../../src/server/index.js';
import { sse } from '../support/backends/server.js';
import { chunk } from '../support/backends/speech.js';
import { expect, test as base } from '../support/fixtures.js';
import { htmlPage, tag } from '../support/site.js';

const declareTools = () => {
  window.ran = [];
  document.querySelector('tessera-chat').tools = {
    removeFile: {
      description: 'Deletes a file',
      parameters: { type: 'object', properties: { path: { type: 'string' } }, required: ['path'] },
      confirm: true,
      run: ({ path }) => window.ran.push(path),
    },
  };
};

const says = (content: string) => sse(chunk({ content }), chunk({}, 'stop'), '[DONE]');
const removes = (...paths: string[]) => {
  const calls = paths.map((path, index) => ({
    index,
    id: path,
    function: {
      name: 'removeFile',
      arguments: JSON.stringify({ path, also: { backups: [1, 2] } }),
    },
  }));
  return sse(
    chunk({ content: 'I can remove these.' }),
    chunk({ tool_calls: calls }, 'tool_calls'),
    '[DONE]',
  );
};

/** A model that gives the queued answers. One without `[DONE]` stays open. */
const test = base.extend<{ model: { answers: string[]; asked: string[][] } }>({
  model: ({ site }, use) => {
    const model = { answers: [], asked: [] };
    site.route('/v1/chat/completions', async (request, response) => {
      const { messages } = JSON.parse(Buffer.concat(await request.toArray()).toString());
      model.asked.push(messages.map(({ content }) => content));
      const answer = model.answers.shift();
      response.writeHead(200, { 'content-type': 'text/event-stream' }).write(answer);
      if (answer.includes('[DONE]')) response.end();
    });
    return use(model);
  },
});

test('a tool runs in the tab that asked, under a strict CSP, and not again when it reloads', async ({
  page,
  context,
  site,
  model,
}) => {
  const script = site.serve(
    '/tools.js',
    `customElements.whenDefined('tessera-chat').then(() => {
    document.querySelector('tessera-chat').tools = { removeFile: {
      parameters: { type: 'object', required: ['path'] },
      run: () => new Promise(() => localStorage.setItem('ran', (localStorage.getItem('ran') ?? '') + location.hash)),
    } };
  });`,
    { 'content-type': 'text/javascript' },
  );
  const policy = "default-src 'self'; require-trusted-types-for 'script'";
  const element = `<tessera-chat mode="inline" adapter="openai" endpoint="${site.url}/v1"></tessera-chat>`;
  const url = site.serve('/', htmlPage(`${element}${tag()}<script src="${script}"></script>`), {
    'content-security-policy': policy,
  });
  const asker = await context.newPage();
  const say = async (tab: Page, text: string) => {
    await tab.locator('[part~=input]').fill(text);
    await tab.keyboard.press('Enter');
  };
  model.answers.push(says('Hello.'), removes('a.txt'), says('It did not finish.'));
  await page.goto(`${url}#first`);
  await say(page, 'Hi');
  await expect(page.getByRole('log')).toContainText('Hello.');
  await asker.goto(`${url}#second`);
  await say(asker, 'Tidy up');
  await expect.poll(() => page.evaluate('localStorage.ran')).toBe('#second');
  await asker.reload();
  await expect(asker.getByRole('log')).toContainText('It did not finish.');
  expect(model.asked.at(-1).at(-1)).toContain('The page was left');
  expect(await page.evaluate('localStorage.ran')).toBe('#second');
});

for (const way of ['directly', 'through the relay']) {
  test(`a model is stopped, asked again, edited and allowed to act, ${way}`, async ({
    page,
    site,
    load,
    chat,
    model,
  }) => {
    const bot = { type: 'openai', url: `${site.url}/v1`, model: 'small', tools: ['removeFile'] };
    const relay = createChatServer({ bot, log() {}, stopSeconds: 0 });
    const button = (name: string) => chat.element.getByRole('button', { name, exact: true });
    const input = chat.part('input');
    try {
      const backend =
        way === 'directly'
          ? { adapter: 'openai', endpoint: `${site.url}/v1` }
          : { endpoint: `${await relay.listen(0)}/chat` };
      await load({ open: '', ...backend });

      model.answers.push(
        sse(chunk({ role: 'assistant' })),
        sse(chunk({ content: 'See **the [guide](https://fe' })),
      );
      await input.fill('Why?');
      await button('Send').dblclick();
      await expect.poll(() => model.asked.length).toBe(1);
      await button('Stop').click();
      await expect(chat.part('log')).toContainText('Stopped');
      await button('Regenerate').dblclick();
      await expect(chat.messages('bot').locator('strong')).toHaveText('the guide');
      await button('Stop').click();
      await expect(chat.part('log')).toContainText('Stopped');
      await expect(chat.part('log')).not.toContainText(/\*|https/);

      await page.reload();
      model.answers.push(says('Shade.'), says('Sun.'));
      await button('Regenerate').click();
      await expect(chat).toHaveTranscript(['Why?', 'Shade.']);
      await expect(chat.messages('bot')).toContainText('2 of 2');
      await input.press('ArrowUp');
      await page.keyboard.type(' Really?');
      await page.keyboard.press('Enter');
      await expect(chat).toHaveTranscript(['Why? Really?', 'Sun.']);
      await expect(input).toBeFocused();
      await input.press('ArrowUp');
      await page.keyboard.type(' Unsent');
      await page.reload();
      await expect(chat.element.getByRole('textbox', { name: 'Edit' })).toHaveValue(
        'Why? Really? Unsent',
      );
      await button('Cancel').click();
      await page.reload();
      await button('Previous version').press('Enter');
      await expect(chat).toHaveTranscript(['Why?', 'Shade.']);
      await expect(button('Previous version').first()).toBeFocused();

      await page.evaluate(declareTools);
      model.answers.push(removes('a.txt', 'b.txt'), says('Removed one.'));
      await chat.say('Tidy up');
      const approvals = chat.element.getByRole('group', { name: 'Allow “Remove file”?' });
      await expect(approvals).toContainText([/path\s*a\.txt/, /path\s*b\.txt/]);
      // Outside <body>, axe cannot judge contrast.
      await chat.element.evaluate((element) => document.body.append(element));
      expect((await new AxeBuilder({ page }).include('tessera-chat').analyze()).violations).toEqual(
        [],
      );
      await button('Decline').first().dblclick();
      await expect(chat.part('log')).toContainText('Declined');
      await expect(approvals).toBeFocused();
      await page.keyboard.press('Tab');
      await page.keyboard.press('Enter');
      await expect(chat.part('log')).toContainText('Removed one.');
      await expect(button('Helpful')).toHaveCount(2);
      expect(await page.evaluate('ran')).toEqual(['b.txt']);
      const declined = expect.stringContaining('did not allow');
      expect(model.asked).toEqual([
        ['Why?'],
        ['Why?'],
        ['Why?'],
        ['Why? Really?'],
        ['Why?', 'Shade.', 'Tidy up'],
        ['Why?', 'Shade.', 'Tidy up', 'I can remove these.', declined, '1'],
      ]);
    } finally {
      await relay.close();
    }
  });
}
