import type { TesseraChat } from './element.js';

type Listener = (detail: unknown) => void;
type Call = [command: string, ...parameters: unknown[]];
interface PageApi {
  (...call: Call): void;
  /** Calls made before the script loaded. `false` once it has. */
  q?: ArrayLike<unknown>[];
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
  const queued = window.Tessera?.q ?? [];
  const waiting: Call[] = [];
  const listeners = new WeakMap<Listener, EventListener>();
  let ready = false;

  const api: PageApi = (...call) => {
    const [command, first, second] = call;
    const [widget] = widgets();
    if (command === 'on' || command === 'off') {
      const listener = second as Listener;
      const type = `tessera-${(first as string).replace('tessera-', '')}`;
      const wrapped =
        listeners.get(listener) ?? ((event) => listener((event as CustomEvent).detail));
      listeners.set(listener, wrapped);
      if (command === 'off') removeEventListener(type, wrapped);
      else if (ready && type === 'tessera-ready') listener(null);
      else addEventListener(type, wrapped);
    } else if (!widget) waiting.push(call);
    else if (command === 'set') Object.assign(widget, first);
    else if (/^(show|hide|send|receive|identify|reset)$/.test(command)) {
      widget[command as 'receive'](first);
    } else console.error(`Tessera: no command "${command}"`);
  };
  const play = (calls: ArrayLike<unknown>[]): void => {
    for (const call of calls.splice(0)) api(...(Array.from(call) as Call));
  };
  addEventListener('tessera-ready', () => {
    ready = true;
    play(waiting);
  });
  window.Tessera = Object.assign(api, { loaded: true as const });
  play(queued);
}

/** Makes the widget that a script tag's `data-` attributes describe. */
export function mountFromTag(script: HTMLScriptElement): void {
  const { endpoint, adapter, mode, id = '' } = script.dataset;
  const inline = /^inline$/i.test(mode ?? '');
  const same = (widget: Element): boolean =>
    widget.id === id && widget.getAttribute('endpoint') === (endpoint ?? null);
  if (!document.body) {
    return addEventListener('DOMContentLoaded', () => mountFromTag(script));
  }
  if ((endpoint ?? adapter ?? mode) === undefined || widgets().some(same)) return;
  const widget = document.createElement('tessera-chat');
  for (const { name, value } of script.attributes) {
    if (/^data-(?!on)/.test(name)) widget.setAttribute(name.slice(5), value);
  }
  if (inline && document.body.contains(script)) script.after(widget);
  // Beside the body, where a router that swaps or morphs the body cannot take the chat with it.
  else (inline ? document.body : document.documentElement).append(widget);
}
