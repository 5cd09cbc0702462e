import DOMPurify from 'dompurify';
import { safeUrl } from '../../model/url.js';
import type { RenderContext } from '../render-context.js';
import { admitUrls, type Admit } from './html-styles.js';

// Merely parsing a `style` element or attribute violates `style-src`, so the elements are lifted
// out and the attributes renamed first. The sanitiser sees the result, so neither step can harm.
const styleElements = /<!--[^]*?(?:-->|$)|<style(?=[\s>/])([^<>]*)>([^]*?)(?:<\/style\s*>|$)/gi;
const styleAttributes = /(?<=[\s"'/])(?=style\s*=)/gi;
const prefix = 'data-tessera-';

/** `window.open('…', '…')` or an assignment to `location`, read as text. */
const navigation =
  /\b(?:open\s*\(|(location)(?:\.href\s*=|\s*=|\.(?:assign|replace)\s*\())\s*(["'`])(.*?)\2(?:\s*,\s*["'`](\w*))?/;

const config = {
  RETURN_DOM_FRAGMENT: true as const,
  USE_PROFILES: { html: true, svg: true, svgFilters: true },
  // Fields could ask for a password; dialogs and popovers paint above everything.
  FORBID_TAGS: 'style form textarea select option optgroup datalist dialog template slot'.split(
    ' ',
  ),
  FORBID_ATTR:
    'style part exportparts slot tabindex autoplay action popover popovertarget command commandfor'.split(
      ' ',
    ),
};

const purifier = DOMPurify();
const handlers = new WeakMap<Node, string>();
purifier.addHook('uponSanitizeAttribute', (element, { attrName, attrValue }) => {
  if (attrName === 'onclick') handlers.set(element, attrValue.replaceAll(prefix, ''));
});

function cleanAttributes(element: Element, admit: Admit): void {
  const isLink = element.matches('a, area');
  for (const { name, value: renamed } of [...element.attributes]) {
    const written = renamed.replaceAll(prefix, '');
    let value: string | undefined = written;
    if (name === `${prefix}style`) {
      if (element instanceof HTMLElement || element instanceof SVGElement) {
        element.style.cssText = admitUrls(written, admit);
      }
      value = undefined;
    } else if (/(^|:)href$/.test(name)) {
      if (written.startsWith('#')) value = isLink ? undefined : written;
      else value = isLink ? safeUrl(written, 'link') : admit(written);
    } else if (/^(src|poster|background)$/.test(name)) {
      value = admit(written);
    } else if (name === 'srcset') {
      value = [...written.matchAll(/([^\s,](?:\S*[^\s,])?)(?:\s+([\d.]+[wx]))?/g)]
        .flatMap(([, url = '', size = '1x']) => (admit(url) ? `${url} ${size}` : []))
        .join(', ');
    } else if (element instanceof SVGElement) {
      value = admitUrls(written, admit);
    }
    if (value === undefined) element.removeAttribute(name);
    else if (value !== renamed) element.setAttribute(name, value);
  }
}

/** Puts a link in the place of a button, or around anything else, whose `onclick` opens a page. */
function linkFor(element: Element, context: RenderContext): Element | undefined {
  const [, assigns, , written = '', name = ''] = navigation.exec(handlers.get(element) ?? '') ?? [];
  const url = safeUrl(written, 'link');
  if (!url) return;
  const link = element.ownerDocument.createElement('a');
  if (element.matches('button, input, a')) {
    for (const name of ['class', 'id', 'title', 'aria-label']) {
      const value = element.getAttribute(name);
      if (value) link.setAttribute(name, value);
    }
    link.style.cssText = (element as HTMLElement).style.cssText;
    link.append(...(element instanceof HTMLInputElement ? [element.value] : element.childNodes));
    element.replaceWith(link);
  } else if (element.matches('tr, td, th, li')) {
    link.append(...element.childNodes);
    element.append(link);
  } else {
    element.replaceWith(link);
    link.append(element);
  }
  if (element.matches('button, input')) link.part.add('button');
  const samePage = assigns ?? /^_(self|parent|top)$/.test(name);
  link.href = url;
  link.target = samePage ? '_self' : '_blank';
  if (!samePage) link.title ||= context.t('newTab');
  return link;
}

function cleanElement(element: Element, context: RenderContext, admit: Admit): void {
  cleanAttributes(element, admit);
  if (element.matches('a, area')) element.setAttribute('target', context.linkTarget);
  const link = linkFor(element, context) ?? element;
  if (link.matches('a, area')) link.setAttribute('rel', 'noopener noreferrer');
  if (element instanceof HTMLInputElement) element.remove();
  else if (element instanceof HTMLButtonElement) element.disabled = true;
  else if (element instanceof HTMLMediaElement) element.controls = true;
  else if (element instanceof HTMLImageElement) {
    element.referrerPolicy = 'no-referrer';
    if (!element.hasAttribute('alt')) element.alt = '';
  }
}

/** A bot's HTML as nodes that run nothing and load only what the owner allows, and its CSS. */
export function sanitize(
  html: string,
  context: RenderContext,
): { nodes: DocumentFragment; css: string[] } {
  const admit: Admit = (written) => {
    const url = safeUrl(written, 'media');
    return url && context.mayLoad(url) ? url : undefined;
  };
  const css: string[] = [];
  const markup = html
    .replace(styleElements, (_, attributes?: string, rules = '') => {
      const media = /\bmedia\s*=\s*["']?([^"']+)/i.exec(attributes ?? '')?.[1];
      if (rules) css.push(admitUrls(media ? `@media ${media}{${rules}}` : `${rules}`, admit));
      return '<!---->';
    })
    .replace(styleAttributes, prefix);
  // The nodes still belong to an inert document, which loads nothing.
  const nodes = purifier.sanitize(markup, config) ?? new DocumentFragment();
  for (const element of nodes.querySelectorAll('*')) cleanElement(element, context, admit);
  const texts = document.createTreeWalker(nodes, NodeFilter.SHOW_TEXT);
  while (texts.nextNode()) {
    const text = texts.currentNode as Text;
    text.data = text.data.replaceAll(prefix, '');
  }
  return { nodes, css };
}
