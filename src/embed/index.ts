// The `tessera-chat` entry: defines the element, and does nothing where there is no DOM.
import { defineElement, type TesseraChat } from './element.js';
import { whenHydrated } from './hydration.js';
import type { TesseraEvents } from './public-types.js';

export type { TesseraChat };
export type {
  TesseraAdapter,
  TesseraRenderer,
  TesseraTool,
  TesseraToolCall,
  TesseraVisitor,
} from './public-types.js';

type Events = { [Name in keyof TesseraEvents]: CustomEvent<TesseraEvents[Name]> };

declare global {
  interface HTMLElementTagNameMap {
    'tessera-chat': TesseraChat;
  }
  // eslint-disable-next-line @typescript-eslint/no-empty-object-type -- merges into the DOM's map
  interface GlobalEventHandlersEventMap extends Events {}
}

if (globalThis.customElements) {
  defineElement(
    async (host) => {
      const [runtime] = await Promise.all([import('./runtime.js'), whenHydrated(host)]);
      return runtime;
    },
    (host, loadPanel) => {
      import('./triggers/index.js').then(
        ({ watchTriggers }) => watchTriggers(host, loadPanel),
        console.warn,
      );
    },
  );
}
