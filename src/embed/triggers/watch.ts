import { causeOf } from '../../model/json.js';
import type { Host, TriggerWatcher } from '../contract.js';
import { isInline, tellOwner } from '../dom.js';
import type { PreviewSource } from '../preview.js';
import type { TesseraEvents } from '../public-types.js';
import { matchesAddress, readTriggers, type Trigger } from '../../model/triggers.js';
import { mayShow } from './shown.js';

/** Not every browser tells of a route change in a single-page app, so the address is polled. */
const TICK_MS = 250;

/** Shows a trigger's message, or given those that still apply, takes any other back. */
type Offer = (triggers: Trigger | Trigger[]) => void;

const isClosed = (host: Host): boolean => !host.open && !isInline(host);

/** Counts the time that a visitor looks at each address, and offers the triggers that fall due. */
class Watcher {
  #given: unknown;
  #triggers: Trigger[] = [];
  #address = location.href;
  #path = location.pathname;
  /** The triggers for this address, with how long each has waited. An offered one has `-Infinity`. */
  #waited = new Map<Trigger, number>();
  #hasOffered = false;

  constructor(
    private readonly host: Host & { triggers?: unknown },
    private readonly offer: Offer,
  ) {}

  tick(): void {
    const { host } = this;
    const isEdited = host.triggers !== this.#given;
    if (isEdited) {
      this.#given = host.triggers;
      this.#triggers = this.#read();
    }
    if (isEdited || location.href !== this.#address) this.#arrive();
    if (document.hidden || host.hidden) return;
    for (const [trigger, waited] of this.#waited) {
      const isDue = waited >= trigger.afterMs;
      this.#waited.set(trigger, isDue ? -Infinity : waited + TICK_MS);
      if (!isDue || !isClosed(host) || !mayShow(host, trigger)) continue;
      this.#hasOffered = true;
      this.offer(trigger);
    }
  }

  /** A framework may set an equal array at each render, and its triggers then keep their clocks. */
  #read(): Trigger[] {
    const known = new Map(this.#triggers.map((trigger) => [JSON.stringify(trigger), trigger]));
    const read = readTriggers(this.#given, (message) => tellOwner(this.host, { message }));
    return read.map((trigger) => known.get(JSON.stringify(trigger)) ?? trigger);
  }

  /** Another path is another page. A filter or an anchor on the same one restarts no clock. */
  #arrive(): void {
    const before = location.pathname === this.#path ? this.#waited : undefined;
    this.#address = location.href;
    this.#path = location.pathname;
    const matching = this.#triggers.filter(({ urls }) =>
      urls.some((pattern) => matchesAddress(pattern, this.#address)),
    );
    this.#waited = new Map(matching.map((trigger) => [trigger, before?.get(trigger) ?? 0]));
    if (this.#hasOffered) this.offer(matching);
  }
}

type LoadPreview = () => Promise<typeof import('../preview.js')>;

function watch(host: Host, show: (source: PreviewSource) => void, stopped: () => void): void {
  const watcher = new Watcher(host, show);
  const onMessage = (event: Event): void => {
    const { id } = (event as CustomEvent<TesseraEvents['tessera-message']>).detail;
    if (isClosed(host) && Reflect.get(host, 'triggers')) show(id);
  };
  host.addEventListener('tessera-message', onMessage);
  const timer = setInterval(() => {
    if (host.isConnected) return watcher.tick();
    clearInterval(timer);
    host.removeEventListener('tessera-message', onMessage);
    stopped();
  }, TICK_MS);
}

/** Watches each element until it leaves the page. Asking again meanwhile does nothing. */
export function triggerWatcher(loadPreview: LoadPreview): TriggerWatcher {
  const watched = new WeakSet<Element>();
  return {
    watchTriggers(host, loadPanel) {
      if (watched.has(host)) return;
      watched.add(host);
      const show = (source: PreviewSource): void =>
        void Promise.all([loadPreview(), loadPanel()])
          .then(([{ showPreview }]) => showPreview(host, source))
          .catch((error) => tellOwner(host, { message: causeOf(error) }));
      watch(host, show, () => watched.delete(host));
    },
  };
}
