import fc from 'fast-check';
import { expect, test } from '../support/fixtures.js';
import { samples } from '../support/samples.js';

const run = 'top.ran=1';
const urls = [
  `javascript:${run}`,
  ` JaVa\tScript:${run}`,
  `&#106;avascript:${run}`,
  `vbscript:${run}`,
  `data:text/html,<script>${run}</script>`,
];
const markup = (url: string) => [
  url,
  `[a](${url.trim()})`,
  `![a](<${url}>)`,
  `[a]\n\n[a]: <${url}>`,
  `<${url}>`,
  `\ntdFrame:${url}\n`,
  `\n* [a](${url})`,
  `<a href="${url}">a</a>`,
  `<iframe src="${url}" srcdoc="<script>${run}</script>"></iframe>`,
  `<form action="${url}"><button formaction="${url}">a</button></form>`,
  `<svg><a xlink:href="${url}"><set attributeName="href" to="${url}"/></a></svg>`,
  `<button onclick="window.open('${url}')">a</button>`,
  `<object data="${url}"></object><base href="${url}"><meta http-equiv="refresh" content="0;${url}">`,
];
const pieces = [
  ...urls.flatMap(markup),
  ...[`<script>${run}</script>`, `<img src=x onerror="${run}">`, `<b onclick="${run}">a</b>`],
  ...[
    `<svg onload="${run}">`,
    `" onfocus="${run}" autofocus="`,
    '<math><mtext><table><mglyph><style>',
  ],
  ...['<style>', '</style>', '<noscript>', '<template>', '<!--', '`', '\n\n', '**', '"'],
];
const hostile = fc
  .array(fc.constantFrom(...pieces), { minLength: 1, maxLength: 4 })
  .map((all) => all.join(''));

/** A sample with some of its words and addresses swapped, so that it is still drawn as its kind. */
function spoiled(payload: unknown, swaps: (string | null)[]) {
  let at = 0;
  return JSON.parse(JSON.stringify(payload), (_, value) =>
    typeof value === 'string' && /\s|media\/|^https?:/.test(value)
      ? (swaps[at++ % swaps.length] ?? value)
      : value,
  );
}

/** Runs in the page. Every element of the widget that could run code, and the count of all. */
function audit(host: Element) {
  const found: string[] = [];
  let count = 0;
  const visit = (element: Element) => {
    count++;
    const isLive = [...element.attributes].some(({ name, value }) => {
      if (/^(on|srcdoc$)/i.test(name)) return true;
      if (!/^(href|xlink:href|src|poster|action|formaction|data)$/.test(name)) return false;
      const href = URL.parse(value, location.href)?.href ?? 'about:';
      return !/^(https?:|mailto:|tel:|sms:|blob:|about:$|data:(image|audio|video)\/)/.test(href);
    });
    const isBare = element.matches('script, object, embed, base, meta, iframe:not([sandbox])');
    if (isLive || isBare) found.push(element.cloneNode()['outerHTML']);
    [...element.children, ...(element.shadowRoot?.children ?? [])].forEach(visit);
  };
  visit(host);
  return { found, count };
}

test('rendered output never holds script, an event handler or a forbidden URL', async ({
  page,
  context,
  site,
  load,
  chat,
}) => {
  await context.route(
    ({ origin }) => origin !== site.url,
    (route) => route.abort(),
  );
  const swaps = fc.array(fc.option(fc.oneof(hostile, fc.constantFrom(...urls)), { freq: 3 }), {
    minLength: 3,
  });
  const drawn = fc.sample(swaps, { seed: 1, numRuns: samples.length });
  const payloads = [
    ...samples.flatMap(({ payload }, at) => spoiled(payload, drawn[at]!)),
    ...fc.sample(fc.record({ type: fc.constantFrom('text', 'html'), text: hostile }), {
      seed: 2,
      numRuns: 150,
    }),
  ];
  await page.clock.install();
  await load({ open: '', start: 'off', storage: 'none' });
  await chat.open();

  let audited = 0;
  // In batches, each in a new chat, since a long log keeps only some of its messages on the page.
  while (payloads.length) {
    const [first, last] = [`Start ${payloads.length}.`, `End ${payloads.length}.`];
    await chat.element.evaluate(
      (widget, batch) => (widget['reset'](), widget['receive'](batch)),
      [first, ...payloads.splice(0, 20), last],
    );
    await expect(async () => {
      await page.clock.fastForward(5000);
      expect(await chat.messages().last().textContent()).toContain(last);
      expect(await chat.part('log').locator('.pending').count()).toBe(0);
    }).toPass({ intervals: [20] });
    await expect(chat.part('log'), 'the whole batch is on the page').toContainText(first);
    const { found, count } = await chat.element.evaluate(audit);
    expect(found).toEqual([]);
    audited += count;
  }
  expect(audited).toBeGreaterThan(3000);
  expect(await page.evaluate('window.ran')).toBeUndefined();

  await chat
    .part('log')
    .evaluate((log) => log.insertAdjacentHTML('beforeend', '<a href="javascript:0"></a>'));
  expect(
    (await chat.element.evaluate(audit)).found,
    'the audit sees what it looks for',
  ).toHaveLength(1);
});
