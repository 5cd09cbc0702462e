import {
  Component,
  createElement,
  Suspense,
  useState,
  type ComponentType,
  type ReactNode,
} from 'react';
import { createPortal } from 'react-dom';
import type { TesseraComponent, TesseraRendererChat } from '../public-types.js';

/** The props of a component that draws a payload, or under the key `tool:NAME` a `TesseraToolCall`. */
export interface TesseraRendererProps<Data = unknown> {
  data: Data;
  chat: TesseraRendererChat;
}

/** With `never`, each component may name the type of its own data. */
export type ReactRenderers = Record<
  string,
  ComponentType<TesseraRendererProps<never>> | TesseraComponent
>;

/** One place in the log where a component shows. */
interface Mounted extends TesseraRendererProps {
  readonly name: string;
  readonly container: HTMLElement;
}

interface BoundaryProps {
  readonly container: HTMLElement;
  readonly children?: ReactNode;
}

/** A payload that breaks its component must not take the app down. The widget shows its text. */
class ErrorBoundary extends Component<BoundaryProps, { failed: boolean }> {
  override state = { failed: false };

  static getDerivedStateFromError(): { failed: boolean } {
    return { failed: true };
  }

  override componentDidCatch(detail: unknown): void {
    this.props.container.dispatchEvent(new CustomEvent('tessera-component-error', { detail }));
  }

  override render(): ReactNode {
    return this.state.failed ? null : this.props.children;
  }
}

/**
 * Turns React components into the element's renderers. They are drawn through portals, so they
 * stay in the app's tree and have its context.
 */
export function useRenderers(given: ReactRenderers = {}): {
  renderers: Record<string, TesseraComponent>;
  portals: ReactNode[];
} {
  const [mounted, setMounted] = useState<readonly Mounted[]>([]);

  function rendererFor(name: string): TesseraComponent {
    const unmount = (gone: HTMLElement): void =>
      setMounted((all) => all.filter(({ container }) => container !== gone));
    return {
      mount: (container, data, chat) =>
        setMounted((all) => [...all, { name, container, data, chat }]),
      update: (container, data) =>
        setMounted((all) =>
          all.map((one) => (one.container === container ? { ...one, data } : one)),
        ),
      unmount,
    };
  }

  const renderers = Object.entries(given).map(
    ([name, renderer]) => [name, 'mount' in renderer ? renderer : rendererFor(name)] as const,
  );
  const portals = mounted.map(({ name, container, data, chat }) => {
    const renderer = given[name];
    if (!renderer || 'mount' in renderer) return null;
    const component = createElement(renderer, { data: data as never, chat });
    const content = createElement(Suspense, { fallback: null }, component);
    return createPortal(
      createElement(ErrorBoundary, { container }, content),
      container,
      container.slot,
    );
  });
  return { renderers: Object.fromEntries(renderers), portals };
}
