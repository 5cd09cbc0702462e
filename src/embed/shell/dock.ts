import css from './dock.css?inline';

export function make<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  parent: ParentNode,
  name = '',
): HTMLElementTagNameMap[Tag] {
  const element = parent.appendChild(document.createElement(tag));
  element.className = name;
  return element;
}

const bubble = 'M7 4h10a4 4 0 0 1 4 4v6a4 4 0 0 1-4 4h-5l-5 3v-3a4 4 0 0 1-4-4V8a4 4 0 0 1 4-4';

/** Draws the launcher node by node and styles it by a constructed sheet, as a strict CSP needs. */
export function drawDock(root: ShadowRoot): [dock: HTMLElement, launcher: HTMLElement] {
  const sheet = new CSSStyleSheet();
  sheet.replaceSync(css);
  root.adoptedStyleSheets = [sheet];

  const dock = make('div', root, 'dock');
  const launcher = make('button', dock, 'launcher');
  launcher.part.add('launcher');
  const shape = (tag: string, parent: Element, name: string, value: string): Element => {
    const element = parent.appendChild(document.createElementNS('http://www.w3.org/2000/svg', tag));
    element.setAttribute(name, value);
    return element;
  };
  shape('path', shape('svg', launcher, 'viewBox', '0 0 24 24'), 'd', bubble);
  return [dock, launcher];
}

/**
 * Under a transformed ancestor `position: fixed` no longer means the viewport. Only then does the
 * dock move to the top layer, where the owner's `z-index` would stop counting.
 */
export function keepInViewport(dock: HTMLElement, floats: () => boolean): IntersectionObserver {
  const observer = new IntersectionObserver(
    (entries) => {
      for (const { boundingClientRect: box, intersectionRatio } of entries) {
        if (floats() && box.width && (intersectionRatio < 0.99 || box.height < innerHeight - 40)) {
          dock.popover = 'manual';
          dock.togglePopover?.(true);
        }
      }
    },
    { threshold: 0.99 },
  );
  observer.observe(dock);
  return observer;
}
