import { ALL_SIGNED_OUT } from '../conversation/storage/sign-out.js';
import { attempt } from '../model/attempt.js';
import { copyOf } from './copy.js';
import { tellOwner } from './dom.js';

type Listener = ((detail?: unknown) => void) & Partial<EventListenerObject>;
type Call = [command: string, ...parameters: unknown[]];
interface PageApi {
  (...call: Call): unknown;
  /** Calls made before the script loaded. */
  q?: Call[];
  loaded?: true;
}

declare global {
  interface Window {
    Tessera?: PageApi;
  }
}

/** What other widgets call these commands. */
const usualMistakes: Record<string, string> = { open: 'show', close: 'hide' };

/** Calls one of the element's methods, or says that it has no such method. */
function callMethod(widget: Element, command: string, argument: unknown): unknown {
  const method: unknown = Reflect.get(widget, command);
  if (typeof method === 'function') return method.call(widget, argument);
  const meant = usualMistakes[command];
  tellOwner(widget, {
    message: `${command} is not a command${meant ? `; did you mean ${meant}?` : ''}`,
  });
}

/** Defines `Tessera(…)`, the widget's one global, and runs the calls queued in `Tessera.q`. */
export function installPageApi(): void {
  if (window.Tessera?.loaded) return;
  const waiting = window.Tessera?.q ?? [];
  const runWaiting = (): void => {
    for (const call of waiting.splice(0)) {
      try {
        api(...call);
      } catch (error) {
        // The calls behind it still run.
        console.error(error);
      }
    }
  };
  let ready: boolean;

  const api: PageApi = (command, first, second) => {
    const widget = document.querySelector('tessera-chat');
    const listener = second as Listener;
    if (command === 'on') {
      if (ready && first === 'ready') return listener();
      addEventListener(
        `tessera-${first as string}`,
        (listener.handleEvent ??= (event) => listener((event as CustomEvent).detail)),
      );
    } else if (command === 'off') {
      removeEventListener(`tessera-${first as string}`, listener.handleEvent as EventListener);
    } else if (!widget) {
      // The page may go before it has a widget, so every stored conversation is signed out now.
      if (command === 'reset') attempt(() => localStorage.setItem(ALL_SIGNED_OUT, `${Date.now()}`));
      waiting.push([command, command === 'set' ? first : copyOf(first)]);
    } else if (command === 'set') Object.assign(widget, first);
    else return callMethod(widget, command, first);
  };
  api.loaded = true;
  window.Tessera = api;
  addEventListener('tessera-ready', () => {
    ready = true;
    runWaiting();
  });
  runWaiting();
}
