import type { TesseraEvents } from './public-types.js';

/** Appends a new element. Markup is built node by node, because Trusted Types forbid `innerHTML`. */
export function add<Tag extends keyof HTMLElementTagNameMap>(
  parent: Node,
  tag: Tag,
  attributes: Record<string, string> = {},
): HTMLElementTagNameMap[Tag] {
  const element = parent.appendChild(document.createElement(tag));
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  return element;
}

/** An attribute's text, which is empty when it is not set. */
export const attributeText = (host: Element, name: string): string => host.getAttribute(name) ?? '';

/** The language around the element, else the browser's, as it is written. */
export const langOf = (host: Element): string =>
  host.closest<HTMLElement>('[lang]')?.lang || navigator.language;

export const isRightToLeft = (lang: string): boolean => /^(ar|he|fa|ur|ps|yi|ckb)\b/.test(lang);

export const isInline = (host: Element): boolean => host.matches('[mode~=inline i]');

export function emit(host: Element, name: string, detail?: object): void {
  host.dispatchEvent(new CustomEvent(`tessera-${name}`, { detail, bubbles: true, composed: true }));
}

/** Tells the owner, in the console and in `tessera-error`. */
export function tellOwner(host: Element, detail: TesseraEvents['tessera-error']): void {
  console.warn(`Tessera: ${detail.message}`);
  emit(host, 'error', detail);
}
