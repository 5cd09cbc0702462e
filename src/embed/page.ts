import { attributeNames } from './attribute-names.js';
import type { TesseraChat } from './element.js';

type Listener = ((detail?: unknown) => void) & Partial<EventListenerObject>;
type Call = [command: string, ...parameters: unknown[]];
interface PageApi {
  (...call: Call): void;
  /** Calls made before the script loaded. */
  q?: Call[];
  loaded?: true;
}

declare global {
  interface Window {
    Tessera?: PageApi;
  }
}

const widgets = (): TesseraChat[] => [...document.querySelectorAll<TesseraChat>('tessera-chat')];

/** Defines `Tessera(…)`, the widget's one global, and plays the calls queued in `Tessera.q`. */
export function installPageApi(): void {
  if (window.Tessera?.loaded) return;
  const waiting = window.Tessera?.q ?? [];
  const play = (): void => {
    for (const call of waiting.splice(0)) api(...call);
  };
  let ready: boolean;

  const api: PageApi = (command, first, second) => {
    const [widget] = widgets();
    const listener = second as Listener;
    if (command === 'on') {
      if (ready && first === 'ready') return listener();
      addEventListener(
        `tessera-${first as string}`,
        (listener.handleEvent ??= (event) => listener((event as CustomEvent).detail)),
      );
    } else if (command === 'off') {
      removeEventListener(`tessera-${first as string}`, listener.handleEvent as EventListener);
    } else if (!widget) waiting.push([command, first]);
    else if (command === 'set') Object.assign(widget, first);
    else if (command in widget) widget[command as 'receive'](first);
    else console.error(`Tessera: no command ${command}`);
  };
  api.loaded = true;
  window.Tessera = api;
  addEventListener('tessera-ready', () => {
    ready = true;
    play();
  });
  play();
}

/** Makes the widget that a script tag's `data-` attributes describe. */
export function mountFromTag(script: HTMLScriptElement): void {
  if (!document.body) return addEventListener('DOMContentLoaded', () => mountFromTag(script));
  const widget = document.createElement('tessera-chat');
  for (const { name, value } of script.attributes) {
    if (/^data-(?!on)/.test(name)) widget.setAttribute(name.slice(5), value);
  }
  const twin = (other: TesseraChat): boolean =>
    other.id === widget.id && other.endpoint === widget.endpoint;
  // A tag with no setting of ours only defines the element. Frameworks add `data-` of their own.
  // A misspelt `endpoint` counts as one, so that the panel can name the slip.
  const hasSetting =
    attributeNames.some((name) => widget.getAttribute(name)) || / en[dp]/.test(widget.outerHTML);
  if (!hasSetting || widgets().some(twin)) return;
  // A bubble goes beside the body, where a router that swaps or morphs the body cannot take the chat with it.
  const inPlace = widget.matches('[mode=inline i]') && document.body.contains(script);
  (inPlace ? script : document.body).after(widget);
}
