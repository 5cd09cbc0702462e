import { createEvents } from './events.js';
import { methods } from './methods.js';
import { TiledeskSettings, warnOnce } from './settings.js';
import { Widget } from './widget.js';

type Command = (name: string, argument?: unknown) => unknown;

/** The globals of the vendor's widget. */
interface TiledeskWindow {
  tiledeskSettings?: unknown;
  tileDeskAsyncInit?: () => void;
  tiledesk?: object;
  Tiledesk?: Command & { q?: ArrayLike<unknown>[]; loaded?: true };
}

/** These act at once, so that a page can still change what the widget starts with. */
const immediate = /^(set|get|dispose)/;

/** Defines `Tiledesk(…)` and `window.tiledesk`, plays the calls in `Tiledesk.q` and starts the widget. */
export function installTiledeskApi(endpoint: string): void {
  const page = window as TiledeskWindow;
  if (page.Tiledesk?.loaded) return;
  const queued = page.Tiledesk?.q ?? [];
  const settings = new TiledeskSettings();
  const events = createEvents(settings);
  let widget = new Widget(settings, events, endpoint);
  /** Calls that wait for the element to be on the page. */
  let waiting: (() => void)[] | undefined = [];

  async function start(): Promise<void> {
    events.fire('onLoadParams');
    if (!(await widget.mount())) return;
    const calls = waiting ?? [];
    const token = settings.ofPage('jwt').text();
    waiting = undefined;
    if (token) command('signInWithCustomToken', token);
    for (const call of calls) call();
    events.fire('onInit');
    if (!widget.isSigningIn) events.setAuthState(!!settings.get('autoStart').flag());
  }

  function restart(): void {
    const { token } = widget;
    const jwt = (): string | undefined => settings.ofPage('jwt').text();
    const jwtBefore = jwt();
    widget.dispose();
    widget = new Widget(settings, events, endpoint);
    settings.read(page.tiledeskSettings);
    // With another `jwt`, the page has named its user anew.
    const staysSignedIn = token && jwt() === jwtBefore;
    waiting ??= staysSignedIn ? [() => command('signInWithCustomToken', token)] : [];
    void start();
  }

  const command: Command = (name, argument) => {
    if (/^on[A-Z]/.test(name)) return events.on(name, argument);
    if (name === 'reInit' || name === 'restart') return restart();
    if (!Object.hasOwn(methods, name))
      return warnOnce(`the Tiledesk method ${name} is not supported`);
    if (!waiting || immediate.test(name)) return methods[name]?.(widget, argument, settings);
    // A page that signs out may leave before its call's turn.
    if (name === 'logout' || name === 'clearStorage') widget.forgetStored();
    const result = new Promise((resolve) => waiting?.push(() => resolve(command(name, argument))));
    // The method has warned of its failure, and the page need not be listening.
    result.catch(() => undefined);
    return result;
  };

  const bound = [...Object.keys(methods), 'reInit', 'restart'].map(
    (name) => [name, (argument: unknown) => command(name, argument)] as const,
  );
  page.tiledesk = { ...Object.fromEntries(bound), on: events.on };
  page.Tiledesk = Object.assign(command, { loaded: true as const });
  settings.read(page.tiledeskSettings);
  for (const call of queued) command(...(Array.from(call) as Parameters<Command>));
  try {
    page.tileDeskAsyncInit?.();
  } catch (error) {
    reportError(error);
  }
  void start();
}
