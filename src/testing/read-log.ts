import type { ChatMessage } from './transcript.js';

export interface LogReading {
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

interface PageMemory {
  readonly read: WeakSet<Element>;
  /** Messages that waited for a call's approval when read. They continue, and are then unread again. */
  asking?: WeakSet<Element>;
  /** Ids that were marked since the page loaded, or that arrived since and so are not history. */
  readonly freshIds: Set<string>;
}

type Globals = Record<symbol, PageMemory | undefined>;

/** Runs in each page that loads after a message was read, before the widget does. */
export function noteArrivals(): void {
  const memory: PageMemory = { read: new WeakSet(), freshIds: new Set() };
  (window as unknown as Globals)[Symbol.for('tessera-chat/testing')] = memory;
  const note = (event: Event): unknown =>
    memory.freshIds.add((event as CustomEvent<{ id: string }>).detail.id);
  addEventListener('tessera-message', note, true);
}

/**
 * Runs in the page, so it uses nothing outside itself. A mark is kept by element, because indexes
 * shift as a long log drops its oldest, and an id may come again after a reset. Only a message
 * that was restored after a reload is known by its id.
 */
export function readLog(elements: Element[], { readUpTo, markedIds }: Marks): LogReading {
  const page = window as unknown as Globals;
  const memory = (page[Symbol.for('tessera-chat/testing')] ??= {
    read: new WeakSet(),
    freshIds: new Set(),
  });
  const { read, freshIds } = memory;
  const asking = (memory.asking ??= new WeakSet());
  const asks = (element: Element): boolean => !!element.querySelector('.approval');
  const idOf = (element: Element): string => element.getAttribute('data-id') ?? '';
  const isRead = (element: Element): boolean =>
    (read.has(element) && (asks(element) || !asking.has(element))) ||
    (markedIds.includes(idOf(element)) && !freshIds.has(idOf(element)));
  const marked = readUpTo === undefined ? undefined : elements.at(readUpTo);
  if (marked) {
    read.add(marked);
    if (asks(marked)) asking.add(marked);
    else asking.delete(marked);
    freshIds.add(idOf(marked));
  }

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
    const children =
      node instanceof HTMLSlotElement ? node.assignedNodes() : (node.shadowRoot ?? node).childNodes;
    const inside = [...children].map((child) => words(child, buttons));
    return display === 'inline' && !node.matches('br') ? inside.join('') : ` ${inside.join('')} `;
  };
  const tidy = (text: string): string => text.replace(/\s+/g, ' ').trim();

  const messages = elements.map((element) => {
    const buttons: string[] = [];
    pending = false;
    const status = element.getAttribute('data-status');
    // After a tool call, only the typing dots show that more of the reply is coming.
    const goesOn =
      element === elements.at(-1) &&
      !!element.querySelector('.step') &&
      !!element.closest('[part~=log]')?.querySelector('[part~=typing]');
    return {
      from: element.getAttribute('data-from'),
      text: tidy(words(element, buttons)),
      buttons,
      ...(status && { status }),
      streaming: pending || goesOn || element.getAttribute('aria-busy') === 'true',
    } as ChatMessage;
  });
  const last = elements.findLastIndex(
    (element) => isRead(element) || element.matches('[data-from=visitor]'),
  );
  return { messages, unread: last + 1, markedId: marked && idOf(marked) };
}
