import { fixtureCleanup, fixtureSync } from '@open-wc/testing';
import { render } from 'lit';
import { expect } from 'vitest';
import { safeUrl } from '../../../src/model/url.js';
import { renderHtml } from '../../../src/ui/blocks/html.js';
import { renderText } from '../../../src/ui/blocks/text.js';
import { LazyModules } from '../../../src/ui/lazy-modules.js';
import { en } from '../../../src/ui/strings/en.js';
import { translator } from '../../../src/ui/strings/translate.js';

const t = translator(en, 'en');

/** Every feature that loads on first use, and JavaScript's grammar, once they have loaded. */
const modules = new LazyModules(() => undefined, console.error);

/** A place to draw one block, again and again. Only `data:` and `/allowed` addresses may load. */
export function stage(overrides = {}) {
  const root = fixtureSync('<div></div>').attachShadow({ mode: 'open' });
  const adopted = new Set<string>();
  const context = {
    t,
    linkTarget: '_blank',
    modules,
    mayLoad: (url: string) => /^(data:|\/allowed)/.test(url),
    adopt(css: string) {
      if (adopted.has(css)) return;
      adopted.add(css);
      const sheet = new CSSStyleSheet();
      sheet.replaceSync(css);
      root.adoptedStyleSheets.push(sheet);
    },
    ...overrides,
  };
  return {
    text(text: string, { sources, ...message } = {}) {
      const block = { kind: 'text', text } as const;
      const drawn = { from: 'bot', blocks: [sources ?? [], block].flat(), ...message };
      render(renderText(block, { ...context, message: drawn }), root);
      return root.querySelector<HTMLElement>('.markdown')!;
    },
    html(html: string) {
      render(renderHtml({ kind: 'html', html }, context), root);
      return root.querySelector('[exportparts]')!.shadowRoot!;
    },
  };
}

/** Draws a text until nothing that it needs is left to load. */
export async function loadFeaturesOf(text: string) {
  for (let missing = [async () => {}]; missing.length;) {
    await Promise.all(missing.map((load) => load()));
    await new Promise((resolve) => setTimeout(resolve));
    missing = [];
    const get = (load) => modules.get(load) ?? void missing.push(load);
    stage({ modules: { get } }).text(text);
  }
  fixtureCleanup();
}

await loadFeaturesOf('<p>a[^1] $x$ **** &copy;</p>\n\n|a|\n|-|\n\n```js\na\n```');

/** The markup without Lit's markers, with attributes in order of name. */
export function markup(parent: Node, skip = /^(rel|target|dir|referrerpolicy)$/): string {
  return [...parent.childNodes]
    .map((node) => {
      if (!(node instanceof Element)) return node instanceof Text ? node.data : '';
      const attributes = [...node.attributes]
        .filter(({ name }) => !skip.test(name))
        .map(({ name, value }) => ` ${name}=${value}`);
      return `‹${node.localName}${attributes.sort().join('')}›${markup(node, skip)}‹/›`;
    })
    .join('');
}

export const hostileUrls = [
  'javascript:alert(1)',
  ' JaVa\tScript:alert(1)',
  '&#106;avascript:alert(1)',
  'data:text/html,x',
  'vbscript:x',
  '/refused.png',
];

export function expectHarmless(root: ParentNode) {
  expect(root.querySelector('script, iframe, object, embed, form, base, meta, link')).toBeNull();
  for (const element of root.querySelectorAll('*')) {
    for (const { name, value } of element.attributes) {
      expect(name).not.toMatch(/^on|action$/);
      if (!/^((xlink:)?href|src|poster|background)$/.test(name)) continue;
      if (element.matches('a, area')) expect(safeUrl(value, 'link')).toBeDefined();
      else expect(value).toMatch(/^(data:(image|audio|video)\/|\/allowed|#)/);
    }
  }
}
