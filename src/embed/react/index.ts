// The `tessera-chat/react` entry.
import {
  createElement,
  forwardRef,
  useEffect,
  useImperativeHandle,
  useLayoutEffect,
  useRef,
  useState,
  type ForwardRefExoticComponent,
  type RefAttributes,
} from 'react';
import '../index.js';
import type { TesseraChat as TesseraChatElement } from '../index.js';
import { attributesOf, splitProps, type Listeners, type TesseraChatProps } from './props.js';
import { useRenderers } from './renderers.js';
import { stabilize } from './stabilize.js';

export type { TesseraChatElement, TesseraChatProps };
export type { TesseraRendererProps } from './renderers.js';

/** React 18 warns of a layout effect on a server, where no effect runs anyway. */
const useBeforePaint = globalThis.document ? useLayoutEffect : useEffect;

/** Sets the properties that changed since the last render, so that the others keep their state. */
function setChanged(
  element: Element,
  settings: Record<string, unknown>,
  applied: Record<string, unknown>,
): void {
  for (const name of Object.keys({ ...applied, ...settings })) {
    const value = stabilize(settings[name], applied[name]);
    if (value === applied[name]) continue;
    applied[name] = value;
    Reflect.set(element, name, value);
  }
}

function listen(element: Element, listeners: Listeners): () => void {
  const listening = new AbortController();
  for (const [type, listener] of Object.entries(listeners)) {
    element.addEventListener(type, (event) => listener((event as CustomEvent).detail), listening);
  }
  return () => listening.abort();
}

/** The chat widget. Its ref is the `<tessera-chat>` element. */
export const TesseraChat: ForwardRefExoticComponent<
  TesseraChatProps & RefAttributes<TesseraChatElement>
> = forwardRef<TesseraChatElement, TesseraChatProps>(function TesseraChat(props, ref) {
  const { className, children, renderers: components, onReady, ...rest } = props;
  const { settings, listeners, others } = splitProps(rest);
  const { renderers, portals } = useRenderers(components);
  const element = useRef<TesseraChatElement>(null);
  const applied = useRef<Record<string, unknown>>({});
  const isReady = useRef(false);
  // Only the first render writes attributes, for a server's HTML. React 18 and 19 would update
  // them in different ways, and neither sets a property when it hydrates.
  const [attributes] = useState(() => attributesOf(settings));

  useBeforePaint(() => {
    const chat = element.current as TesseraChatElement;
    const stopListening = listen(chat, listeners);
    setChanged(chat, { ...settings, renderers }, applied.current);
    chat.removeAttribute('defer-hydration');
    return stopListening;
  });
  useImperativeHandle(ref, () => element.current as TesseraChatElement, []);
  // Not from `tessera-ready`, which a server's HTML raises before React has hydrated it.
  useEffect(() => {
    if (!isReady.current) onReady?.(null);
    isReady.current = true;
  });

  return createElement(
    'tessera-chat',
    {
      ...others,
      ...attributes,
      ref: element,
      class: className,
      // The chat does not connect until it has its token, renderers and listeners.
      'defer-hydration': '',
      // The visitor may have opened it by then.
      suppressHydrationWarning: true,
    },
    children,
    portals,
  );
});
