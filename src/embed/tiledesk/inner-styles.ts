// The vendor's settings for what has no part or custom property. They go inside the shadow root.
import type { TiledeskSettings } from './settings.js';

/** Switches, and what each hides in the panel and in the loader's first frame. */
const hiddenBy = {
  hideHeaderConversation: '[part=header]',
  hideHeaderConversationOptionsMenu: '.options',
  hideHeaderCloseButton:
    ':is(.header, .home-bar) > .icon-button:last-child:not(.options), #first-frame [part=header] button',
};

/** Settings that become one declaration: its selector and property. */
const declarationOf = {
  bubbleSentBackground: ['.visitor .bubble', 'background'],
  bubbleSentTextColor: ['.visitor .bubble', 'color'],
  bubbleReceivedTextColor: ['.bot .bubble', 'color'],
} as const;

/** The vendor's `max` and `top` sizes. */
const large = '#dock{--tessera-width:688px;--tessera-height:786px}';
const centred =
  '@media (min-width:481px) and (min-height:481px){#dock [part=panel]{position:fixed;inset:0;z-index:1;max-height:100%;margin:auto}}';

const sheets = new WeakMap<ShadowRoot, CSSStyleSheet>();

/** The vendor's default of `1.4em` is text of 14 px, so its `em` counts as 10 px. */
const inPixels = (size: string): string =>
  size
    .trim()
    .replace(/^([\d.]+)r?em$/i, (_, count: string) => `${Number(count) * 10}px`)
    .replace(/\d$/, '$&px');

export function applyInnerStyles(root: ShadowRoot, settings: TiledeskSettings): void {
  const sheet = sheets.get(root) ?? new CSSStyleSheet();
  const size = settings.get('size').word();
  sheets.set(root, sheet);
  sheet.replaceSync(size === 'top' ? large + centred : size === 'max' ? large : '');
  // Through the CSSOM, so that a value can never become a rule.
  const declare = (selector: string, property: string, value = ''): void => {
    const at = sheet.insertRule(`#dock :is(${selector}){}`, sheet.cssRules.length);
    (sheet.cssRules[at] as CSSStyleRule).style.setProperty(property, value);
  };
  for (const [key, selector] of Object.entries(hiddenBy)) {
    if (settings.get(key).flag()) declare(selector, 'display', 'none');
  }
  for (const [key, [selector, property]] of Object.entries(declarationOf)) {
    declare(selector, property, settings.get(key).text());
  }
  const fontSize = settings.get('fontSize').text();
  if (fontSize) {
    declare('.bubble', 'font-size', inPixels(fontSize));
    declare('.bubble', 'line-height', '1.35');
  }
  if (!root.adoptedStyleSheets.includes(sheet)) root.adoptedStyleSheets.push(sheet);
}
