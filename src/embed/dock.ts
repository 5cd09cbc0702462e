import { attempt } from '../model/attempt.js';
import type { Dock, Host } from './contract.js';
import css from './dock.css?inline';
import { add, isInline, attributeText } from './dom.js';
import frameCss from './first-frame.css?inline';
import type { FirstFrameView } from './first-frame.js';
import { isOff } from './is-off.js';
import { greetingText } from './greeting-text.js';
import { readState, withStorage } from './stored-state.js';
import { bubble } from '../ui/icons.js';

/** The layer over the page that holds the launcher, the teaser and the panel. */
export interface DockView extends Dock {
  readonly element: HTMLElement;
  firstFrame?: FirstFrameView;
  /** Brings it in line with the element's attributes. */
  update(): void;
}

function addIcon(parent: Node): void {
  const namespace = 'http://www.w3.org/2000/svg';
  const svg = parent.appendChild(document.createElementNS(namespace, 'svg'));
  svg.setAttribute('viewBox', '0 0 24 24');
  svg.appendChild(document.createElementNS(namespace, 'path')).setAttribute('d', bubble);
}

/** The owner's launcher that holds `target`, or `null`. Without a valid selector, `undefined`. */
export function ownLauncherAround(host: Element, target: Element): Element | null | undefined {
  const selector = attributeText(host, 'launcher');
  return selector ? attempt(() => target.closest(selector)) : undefined;
}

/** Opens or closes the panel. A double click counts once, or it would undo itself. */
export function toggle(host: Host, { detail }: MouseEvent): void {
  if (detail < 2) host.open = !host.open;
}

export function drawDock(host: Host): DockView {
  const root = host.attachShadow({ mode: 'open' });
  const element = add(root, 'div', { id: 'dock' });
  const launcher = add(element, 'button', { part: 'launcher' });
  const teaser = add(element, 'div', { part: 'teaser' });
  const words = add(teaser, 'button', { dir: 'auto' });
  const dismiss = add(teaser, 'button', { 'aria-label': 'Dismiss' });
  // A strict CSP allows constructed sheets and refuses `<style>`.
  const sheet = new CSSStyleSheet();
  sheet.replaceSync(css + frameCss);
  root.adoptedStyleSheets = [sheet];
  dismiss.textContent = '×';
  addIcon(launcher);

  launcher.onclick = words.onclick = (event) => toggle(host, event);
  dismiss.onclick = () => {
    withStorage(host, (storage, key) => void (storage[key] ??= 'seen'));
    launcher.focus();
    teaser.remove();
  };

  // A modal's focus trap on the page would pull focus back.
  element.addEventListener('focusin', (event) => event.stopPropagation());

  const setIfValid = (name: string, property: string, value: string): void =>
    element.style.setProperty(name, CSS.supports(property, value) ? value : '');

  function update(): void {
    const length = (name: string): string => attributeText(host, name).replace(/\d$/, '$&px');
    setIfValid('--_color', 'color', attributeText(host, 'color').replace(/^[\da-f]+$/i, '#$&'));
    setIfValid('--_x', 'padding-top', length('offset-x'));
    setIfValid('--_y', 'padding-top', length('offset-y'));
    element.style.colorScheme =
      /light|dark/i.exec(attributeText(host, 'theme'))?.[0] ?? 'light dark';

    // With an invalid selector, the built-in launcher stays.
    launcher.hidden = isInline(host) || ownLauncherAround(host, host) !== undefined;
    launcher.ariaLabel = attributeText(host, 'heading') || 'Chat';
    launcher.ariaExpanded = `${host.open}`;

    const text = attributeText(host, 'teaser') || greetingText(attributeText(host, 'greeting'));
    words.textContent = text;
    teaser.hidden = !text || isOff(text) || launcher.hidden || !!readState(host);
    if (host.open) teaser.remove();
  }

  return { element, launcher, dismiss, update };
}

/** Keeps a floating dock on the screen, where `position: fixed` alone would not. */
export function keepInView(host: Host, dock: HTMLElement): void {
  if (isInline(host)) return;
  // Under a transformed ancestor, `fixed` means that ancestor. Only then does the dock move to the
  // top layer, where the owner's `z-index` stops counting.
  if (dock.offsetParent) {
    dock.popover = 'manual';
    attempt(() => dock.showPopover());
  }
  // On a phone, `fixed` means the whole width of a page that overflows sideways. A visitor who has
  // zoomed in is left to pan.
  const view = window.visualViewport;
  dock.style.inset =
    view && view.scale < 1.01 && view.width < innerWidth
      ? `${view.offsetTop}px calc(100% - ${view.offsetLeft + view.width}px) calc(100% - ${view.offsetTop + view.height}px) ${view.offsetLeft}px`
      : '';
}
