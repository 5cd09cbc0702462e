import css from './dock.css?inline';

/** What shows before the panel has loaded. */
export type Dock = readonly [
  dock: HTMLElement,
  launcher: HTMLElement,
  teaser: HTMLElement,
  teaserText: HTMLElement,
  teaserDismiss: HTMLElement,
];

/** Draws the dock node by node and styles it by a constructed sheet, as a strict CSP needs. */
export function drawDock(root: ShadowRoot): Dock {
  const add = (parent: Node, tag: string, name: string, value: string): HTMLElement => {
    const element = parent.appendChild(
      /svg|path/.test(tag)
        ? document.createElementNS('http://www.w3.org/2000/svg', tag)
        : document.createElement(tag),
    );
    element.setAttribute(name, value);
    return element as HTMLElement;
  };
  const sheet = new CSSStyleSheet();
  const dock = add(root, 'div', 'id', 'dock');
  const launcher = add(dock, 'button', 'part', 'launcher');
  const teaser = add(dock, 'div', 'part', 'teaser');
  const text = add(teaser, 'button', 'dir', 'auto');
  const dismiss = add(teaser, 'button', 'aria-label', 'Dismiss');

  sheet.replaceSync(css);
  root.adoptedStyleSheets = [sheet];
  dismiss.textContent = '\xd7';
  add(
    add(launcher, 'svg', 'viewBox', '0 0 24 24'),
    'path',
    'd',
    'M7 4h10q4 0 4 4v6q0 4-4 4h-5l-5 3v-3q-4 0-4-4V8q0-4 4-4',
  );
  return [dock, launcher, teaser, text, dismiss];
}
