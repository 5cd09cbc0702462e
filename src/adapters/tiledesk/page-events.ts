/** Private to this adapter and `launch.js`, which fires the vendor's event of the same name. */
const ADAPTER_EVENT = 'tessera:tiledesk';

export type PageEventName =
  | 'onAuthStateChanged'
  | 'onNewConversation'
  | 'onBeforeMessageSend'
  | 'onAfterMessageSend'
  | 'onMessageCreated'
  | 'onConversationUpdated'
  /** Not an event of the vendor's, whose widget removes itself instead. */
  | 'banned';

type Detail = Readonly<Record<string, unknown>>;

export function firePageEvent(name: PageEventName, detail: Detail = {}): void {
  globalThis.dispatchEvent?.(new CustomEvent(ADAPTER_EVENT, { detail: { name, detail } }));
}

/** Listens until `signal` aborts. */
export function onPageEvent(
  listener: (name: PageEventName, detail: Detail) => void,
  signal?: AbortSignal,
): void {
  const handle = (event: Event): void => {
    const { name, detail } = (event as CustomEvent<{ name: PageEventName; detail: Detail }>).detail;
    listener(name, detail);
  };
  addEventListener(ADAPTER_EVENT, handle, { signal });
}
