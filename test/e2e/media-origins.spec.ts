import type { Page } from '@playwright/test';
import type { Block } from '../../src/model/blocks.js';
import { everyBlock } from '../support/every-block.js';
import { expect, test as base } from '../support/fixtures.js';
import { showBlocks } from '../support/gallery.js';
import { startSite } from '../support/site.js';

/** Another origin, which writes down each path that it is asked for. */
const test = base.extend<{ other: { url: string; asked: Set<string> } }>({
  // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from the pattern
  other: async ({}, use) => {
    const other = await startSite();
    const asked = new Set<string>();
    other.server.on('request', ({ url }) => asked.add(url!.slice(1)));
    await use({ url: other.url, asked });
    await other.close();
  },
});

const receive = (page: Page, payload: unknown) =>
  page.locator('tessera-chat').evaluate((chat, sent) => chat.receive(sent), payload);

/** Each way to make a request, as a payload. `at` gives it a URL that names it. */
const ways = (at: (name: string) => string) => [
  { text: `![a](${at('markdown')}) ![b][b]\n\n[b]: ${at('reference')}` },
  {
    text: `[![a](${at('linked')})](/) ![a](${at('relative').replace('http:', '')})\n\n|a|\n|-|\n|![a](${at('table')})|`,
  },
  { text: `Look\ntdImage:${at('tag')}` },
  { type: 'image', metadata: { src: at('image') } },
  { type: 'frame', metadata: { src: at('frame'), height: 40 } },
  {
    text: 'Pick',
    quick_replies: [{ content_type: 'text', title: 'A', payload: 'a', image_url: at('button') }],
  },
  { receiver: 'a', type: 'text', text: 'Hello', sender: { name: 'Ana', avatar: at('avatar') } },
  {
    type: 'html',
    text: `<style>
        @font-face { font-family: leak; src: url(${at('unloaded-font')}) }
        @import "${at('unloaded-import')}";
        p { background: url(${at('sheet')}); font-family: leak }
        i { --leak: url(${at('variable')}); background: var(--leak) }
        b { background: \\75rl(${at('escaped')}) }
        u { background: image-set("${at('unloaded-set')}" 1x) }
        s::after { content: url('${at('content')}') }
      </style>
      <link rel="stylesheet" href="${at('unloaded-link')}"><meta http-equiv="refresh" content="0;${at('unloaded-meta')}">
      <p><i>a</i><b>b</b><u>c</u><s>d</s><em style="background:url(${at('inline')})">e</em></p>
      <img src="${at('img')}"><img srcset="${at('srcset')} 1x">
      <picture><source srcset="${at('picture')}"><img></picture>
      <video poster="${at('poster')}"><source src="${at('source')}"></video>
      <table background="${at('background')}"><tr><td>f</td></tr></table>
      <svg width="9" height="9"><image href="${at('svg')}" width="9" height="9"/>
        <filter id="f"><feImage href="${at('filter')}"/></filter><rect width="9" height="9" filter="url(#f)"/></svg>
      <iframe src="${at('unloaded-iframe')}"></iframe><object data="${at('unloaded-object')}"></object>
      <input type="image" src="${at('unloaded-input')}">`,
  },
];

/** Shows a picture from the page's own origin, whose request comes after any that was made before. */
async function flush(page: Page, name: string) {
  await expect(page.locator('tessera-chat [aria-busy=true]')).toHaveCount(0);
  const last = page.waitForResponse(`**/${name}`);
  await receive(page, { text: `![](/${name})` });
  await last;
}

test.use({ viewport: { width: 500, height: 12_000 } });
const inline = { mode: 'inline', start: 'off', storage: 'session' };
const head = '<style>tessera-chat { height: 11900px }</style>';

test('a reply loads nothing from another origin, and all of it once that is listed', async ({
  page,
  load,
  chat,
  other,
}) => {
  const names: string[] = [];
  const payloads = ways((name) => (names.push(name), `${other.url}/${name}`));
  await load(
    {
      ...inline,
      'media-origins': `*.fernhill.test ${other.url}0 ${other.url.replace('http', 'https')}`,
    },
    { head },
  );
  await chat.open();
  await receive(page, payloads);
  await expect(chat.messages('bot').last().locator('svg rect')).toBeAttached();
  await flush(page, 'after-payloads');

  const streamed = `![a](${other.url}/streamed) done`;
  for (const delta of streamed.match(/.{1,6}/g)!) {
    await receive(page, { id: 'stream', delta });
    await page.evaluate(() => new Promise(requestAnimationFrame));
  }
  await expect(chat.messages('bot').last()).toContainText('done');
  await receive(page, { id: 'stream', done: true });
  await receive(page, {
    type: 'redirect',
    metadata: { src: `${other.url}/redirect`, target: 'parent' },
  });
  await expect(chat.button('Open')).toHaveAttribute('href', `${other.url}/redirect`);
  await flush(page, 'after-stream');
  expect([...other.asked]).toEqual([]);

  await load({ ...inline, 'media-origins': other.url }, { head });
  const loadable = [...names.filter((name) => !name.startsWith('unloaded')), 'streamed'];
  await expect.poll(() => [...other.asked].sort()).toEqual(loadable.sort());
});

test('no kind of block loads from an origin that is not listed', async ({
  page,
  load,
  chat,
  other,
}) => {
  const moved = JSON.stringify(Object.values(everyBlock).flat()).replaceAll(
    '"/media/',
    `"${other.url}/`,
  );
  const attributes = { ...inline, 'map-tiles': `${other.url}/tile?{z}{x}{y}` };
  await load({ ...attributes, 'media-origins': '' }, { head });
  await chat.open();
  await showBlocks(page, JSON.parse(moved) as Block[]);
  await flush(page, 'after-blocks');
  expect([...other.asked]).toEqual([]);
  await load(attributes, { head });
  await expect
    .poll(() => [...other.asked].join())
    .toMatch(/(?=.*fern\.svg)(?=.*care-guide\.html)(?=.*tile)/);
});
