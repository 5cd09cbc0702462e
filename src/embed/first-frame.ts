import type { FirstFrame, Host } from './contract.js';
import { add, isInline, isRightToLeft, langOf, attributeText } from './dom.js';
import { isOff } from './is-off.js';
import { readState } from './stored-state.js';

export interface FirstFrameView extends FirstFrame {
  /** The line that says when the panel's code cannot load. */
  readonly status: HTMLElement;
  /** Brings it in line with the element's attributes. */
  update(): void;
}

/** False while a form comes first, or a stored conversation may be waiting for a secret. */
function takesText(host: Host): boolean {
  const state = readState(host) ?? 'seen';
  return state === 'seen' ? isOff((host as { preChat?: unknown }).preChat) : state === 'idle-text';
}

/**
 * Draws the panel's header and a working field, at the size and with the parts of the real ones.
 * hand-over.ts passes what was typed to the real composer.
 */
export function drawFirstFrame(
  host: Host,
  dock: HTMLElement,
  launcher: HTMLElement,
): FirstFrameView {
  const element = add(dock, 'section', { id: 'first-frame', part: 'panel', tabindex: '-1' });
  const header = add(element, 'div', { part: 'header' });
  add(header, 'span', { part: 'avatar' });
  const titles = add(header, 'hgroup');
  const heading = add(titles, 'h2');
  const subheading = add(titles, 'p');
  const close = add(header, 'button', { 'aria-label': 'Close chat' });
  const sent = add(element, 'ol');
  const status = add(element, 'p', { role: 'status', lang: 'en' });
  const field = add(element, 'textarea', {
    rows: '1',
    enterkeyhint: 'send',
    'aria-label': 'Message',
  });
  close.textContent = '×';

  const frame: FirstFrameView = {
    element,
    field,
    status,
    sent,
    update() {
      const lang = langOf(host);
      // Translations come with the panel, and until then no words are better than English ones.
      const isEnglish = /^en/i.test(lang) && !(host as { strings?: unknown }).strings;
      const opens = host.open && element.hidden;
      element.dir = isRightToLeft(lang) ? 'rtl' : 'ltr';
      element.ariaLabel = launcher.ariaLabel;
      heading.textContent = attributeText(host, 'heading') || (isEnglish ? 'Chat' : '');
      subheading.textContent = attributeText(host, 'subheading');
      field.placeholder = isEnglish ? 'Write a message…' : '';
      field.hidden = !takesText(host) || !isOff(host.getAttribute('home'));
      close.hidden = isInline(host);
      element.hidden = !host.open && !isInline(host);
      // Focus follows a click or a key, but not out of a field that the visitor is typing in.
      if (opens && !isInline(host) && navigator.userActivation?.isActive !== false) {
        frame.opener = document.activeElement as HTMLElement;
        if (!frame.opener.matches(':read-write')) (field.hidden ? element : field).focus();
      }
    },
  };

  const hide = (): void => {
    host.open = false;
    (launcher.hidden ? frame.opener : launcher)?.focus();
  };
  close.onclick = hide;
  field.addEventListener('compositionstart', () => (frame.composing = true));
  field.addEventListener('compositionend', () => (frame.composing = false));
  element.onkeydown =
    element.onkeyup =
    element.onkeypress =
      (event) => {
        // The page's hotkeys would not know that the visitor is typing.
        event.stopPropagation();
        // Safari ends a composition first, then sends its Enter with the key code 229.
        if (event.type !== 'keydown' || event.isComposing || event.keyCode === 229) return;
        if (event.key === 'Escape') hide();
        if (event.key === 'Enter' && event.target === field && !event.shiftKey) {
          event.preventDefault();
          if (field.value.trim()) add(sent, 'li').textContent = field.value;
          field.value = '';
        }
      };
  element.hidden = true;
  return frame;
}
