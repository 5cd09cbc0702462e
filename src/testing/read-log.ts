import type { ChatMessage } from './transcript.js';

export interface Log {
  readonly messages: readonly ChatMessage[];
  /** The index of the first message after the visitor's last and after any marked as read. */
  readonly unread: number;
}

/**
 * Runs in the page, so it uses nothing outside itself. It first marks the message at `readUpTo`
 * as read. The mark is kept by element, because indexes shift as a long log drops its oldest.
 */
export function readLog(elements: Element[], readUpTo?: number): Log {
  const page = window as unknown as Record<symbol, WeakSet<Element> | undefined>;
  const read = (page[Symbol.for('tessera-chat/testing')] ??= new WeakSet());
  const marked = readUpTo === undefined ? undefined : elements.at(readUpTo);
  if (marked) read.add(marked);

  /** The message being read has a block whose code has yet to load. */
  let pending = false;

  const words = (node: Node, buttons?: string[]): string => {
    if (node instanceof Text) return node.data;
    if (!(node instanceof Element) || node.matches('style, svg, [data-meta]')) return '';
    const { display, clipPath } = getComputedStyle(node);
    // What is clipped away is a hint for screen readers, in the interface's words.
    if (display === 'none' || clipPath === 'inset(50%)') return '';
    pending ||= node.matches('[aria-busy=true]:empty');
    if (buttons && node.matches('[part~=button]')) {
      buttons.push(tidy(words(node)) || (node.ariaLabel ?? ''));
      return ' ';
    }
    const inside = [...(node.shadowRoot ?? node).childNodes].map((child) => words(child, buttons));
    return display === 'inline' && !node.matches('br') ? inside.join('') : ` ${inside.join('')} `;
  };
  const tidy = (text: string): string => text.replace(/\s+/g, ' ').trim();

  const messages = elements.map((element) => {
    const buttons: string[] = [];
    pending = false;
    const status = element.getAttribute('data-status');
    return {
      from: element.getAttribute('data-from'),
      text: tidy(words(element, buttons)),
      buttons,
      ...(status && { status }),
      streaming: pending || element.getAttribute('aria-busy') === 'true',
    } as ChatMessage;
  });
  const last = elements.findLastIndex(
    (element) => read.has(element) || element.matches('[data-from=visitor]'),
  );
  return { messages, unread: last + 1 };
}
