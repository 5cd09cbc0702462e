import type { ChatMessage } from './transcript.js';

export interface Log {
  readonly messages: readonly ChatMessage[];
  /** The index of the first message after the visitor's last and after any marked as read. */
  readonly unread: number;
  /** The id of the message that this reading marked. */
  readonly markedId?: string;
}

interface Marks {
  /** The index of a message to mark as read first. */
  readonly readUpTo?: number;
  /** Of the messages marked so far, also before a reload. */
  readonly markedIds: readonly string[];
}

interface Memory {
  readonly read: WeakSet<Element>;
  readonly seenIds: Set<string>;
}

/**
 * Runs in the page, so it uses nothing outside itself. A mark is kept by element, because indexes
 * shift as a long log drops its oldest, and an id may come again after a reset.
 */
export function readLog(elements: Element[], { readUpTo, markedIds }: Marks): Log {
  const page = window as unknown as Record<symbol, Memory | undefined>;
  const { read, seenIds } = (page[Symbol.for('tessera-chat/testing')] ??= {
    read: new WeakSet(),
    seenIds: new Set(),
  });
  for (const element of elements) {
    const id = element.getAttribute('data-id') ?? '';
    if (!seenIds.has(id) && markedIds.includes(id)) read.add(element);
    seenIds.add(id);
  }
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
  return { messages, unread: last + 1, markedId: marked?.getAttribute('data-id') ?? undefined };
}
