import AxeBuilder from '@axe-core/playwright';
import { call } from '../support/field.js';
import { expect, test } from '../support/fixtures.js';

const policy =
  "default-src 'self'; img-src 'self' blob: data:; require-trusted-types-for 'script'; trusted-types lit-html dompurify";

const text = String.raw`Ferns like shade [1] and damp soil.[^a]

~~~python
# Water weekly
def water(fern, litres=0.5):
    return f"{fern} is happy"
~~~

~~~diff
-daily
+weekly
~~~

With \(\boldsymbol{x} = \pmb{y}\):
\[
x^2
- 4x
\]

| Plant | Light |
|---|---|
| Fern | Low |

[^a]: Handbook`;
const reply = { text, sources: [{ title: 'Care guide', url: '/care' }] };

test('colours, maths and citations load on first use, under the policy, readably and again after a reload', async ({
  page,
  load,
  chat,
}) => {
  const refused: string[] = [];
  page.on(
    'console',
    (message) => /Content Security|Trusted/i.test(message.text()) && refused.push(message.text()),
  );
  const scripts: string[] = [];
  page.on('request', (request) => request.url().endsWith('.js') && scripts.push(request.url()));
  await load({ start: 'off', greeting: 'Hi' }, { headers: { 'content-security-policy': policy } });
  await chat.open();
  await call(chat, 'receive', '**Ferns** cost $20 and $10, see `a[1]`.');
  await chat.reply('Ferns cost');
  const before = scripts.length;
  await call(chat, 'receive', '- From $5 to $9\n- [Care](/care)');
  await chat.reply('From');
  expect(scripts.slice(before)).toEqual([]);
  expect(scripts.join()).not.toMatch(/code|maths|typeset|citations|python/);

  await call(chat, 'receive', reply);
  const message = chat.messages().last();
  const expectDrawn = async () => {
    await expect(message.locator('.code-keyword')).toHaveText(['def', 'return']);
    await expect(message.locator('.code-deleted')).toBeVisible();
    await expect(message.locator('math')).toHaveCount(2);
    await expect(message.getByRole('link', { name: '1: Care guide' })).toHaveAttribute(
      'href',
      '/care',
    );
  };
  await expectDrawn();
  expect(scripts.join()).toMatch(/typeset/);
  expect(scripts.join()).not.toMatch(/javascript|rust/);
  await page.reload();
  await expectDrawn();
  expect(refused).toEqual([]);

  for (const colorScheme of ['light', 'dark'] as const) {
    await page.emulateMedia({ colorScheme, reducedMotion: 'reduce' });
    await message.locator('pre').first().scrollIntoViewIfNeeded();
    const { violations } = await new AxeBuilder({ page })
      .setLegacyMode()
      .include('tessera-chat')
      .analyze();
    expect(violations.map(({ id, nodes }) => [id, nodes[0].html])).toEqual([]);
  }
});

test('a stream shows its words while no more code can load, and is drawn in full once it can', async ({
  page,
  load,
  chat,
}) => {
  await load({ start: 'off', greeting: 'Hi' });
  await chat.open();
  await chat.reply('Hi');
  await page.route('**/chunks/**', (route) => route.abort());
  await call(chat, 'receive', { id: 'm', delta: text });
  const message = chat.messages().nth(1);
  for (const words of ['def water', '\\[ x^2 - 4x \\]', 'Fern | Low'])
    await expect(message).toContainText(words);

  await call(chat, 'receive', { id: 'long', text: 'A long answer. '.repeat(5000) });
  await expect(chat.messages().last()).toContainText('A long answer. A long answer.');

  await page.unrouteAll();
  await page.evaluate(() => dispatchEvent(new Event('online')));
  await expect(message.locator('math')).toHaveCount(2);
  await expect(message.locator('td')).toHaveText(['Fern', 'Low']);
  await expect(message).toHaveAttribute('aria-busy', 'true');
  await expect(chat.messages().last().getByRole('button', { name: 'Show more' })).toBeAttached();
});

test('the tokens attribute joins a stream, and a reply that shows nothing offers Retry', async ({
  site,
  load,
  chat,
}) => {
  const events = { 'content-type': 'text/event-stream' };
  const endpoint = site.serve('/tokens', 'data: <think>Hm</think>We\n\ndata:  open.\n\n', events);
  await load({ start: 'off', tokens: '', endpoint });
  await chat.open();
  await chat.say('When?');
  await expect(chat.messages().last().locator('.markdown')).toHaveText('We open.');
  await expect(chat.messages()).toHaveCount(2);

  const json = { 'content-type': 'application/json' };
  site.serve('/tokens', '{"x":1}', json);
  await chat.say('Where?');
  const retry = chat.part('panel').getByRole('button', { name: 'Retry' });
  await expect(retry).toBeVisible();
  site.serve('/tokens', '{"data":{"answer":"In Leeds."}}', json);
  await retry.click();
  await chat.reply('In Leeds.');
});
