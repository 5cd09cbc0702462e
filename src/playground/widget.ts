import { decodeAll } from '../dialects/all.js';
import { ScriptRecorder } from './recorder.js';
import type { LogEntry } from './watch-wire.js';

export type Attributes = Readonly<Record<string, string>>;

/** One conversation in the preview. */
export interface Session {
  /** A real bot's address, or the payload with which a stand-in answers the opening message. */
  readonly bot: { readonly endpoint: string } | { readonly payload: unknown };
  /** Whether a bubble begins with its panel open. */
  readonly open?: boolean;
}

/** The little of the element's public interface that the playground needs. */
interface ChatElement extends HTMLElement {
  adapter: (host: { receive(payload: unknown): void }) => { send(payload: unknown): void };
  resource: (key: string) => string;
  receive(payload: unknown): void;
}

const asText = (payload: unknown): string =>
  typeof payload === 'string' ? payload : JSON.stringify(payload);

function standIn(payload: unknown, log: LogEntry): ChatElement['adapter'] {
  let opening = payload;
  return (host) => ({
    send(frame) {
      log({ direction: 'out', text: asText(frame) });
      if (opening !== undefined) {
        log({ direction: 'in', text: asText(opening) });
        host.receive(opening);
      } else {
        host.receive({ control: 'typing', on: false });
      }
      opening = undefined;
    },
  });
}

/** The ids of the messages that a payload adds. A reaction or a deletion adds none. */
const newIdsIn = (payload: unknown): string[] =>
  decodeAll(payload)
    .flatMap(({ events }) => events)
    .flatMap(
      (event) =>
        (event.type === 'message' ? event.message.id : event.type === 'delta' && event.id) || [],
    );

/** A widget with a conversation of its own, in the preview's window. */
export class PreviewWidget {
  readonly #element: ChatElement;
  readonly #recorder: ScriptRecorder;
  readonly #usedIds = new Set<string>();
  #attributes: Attributes = {};
  #copies = 0;

  constructor(
    frame: Window,
    { bot, open = false }: Session,
    attributes: Attributes,
    private readonly log: LogEntry,
  ) {
    const element = frame.document.createElement('tessera-chat') as unknown as ChatElement;
    this.#element = element;
    this.#recorder = new ScriptRecorder(element);
    this.update(attributes);
    element.setAttribute('storage', 'none');
    element.toggleAttribute('open', open);
    if ('endpoint' in bot) element.setAttribute('endpoint', bot.endpoint);
    else {
      element.adapter = standIn(bot.payload, log);
      element.resource = () => 'This stands in for the resource, which only a real bot has.';
    }
    element.addEventListener('tessera-message', ({ detail }) => this.#usedIds.add(detail.id));
    frame.document.querySelector('[data-preview]')?.append(element);
  }

  update(attributes: Attributes): void {
    for (const name of Object.keys(this.#attributes)) {
      if (!(name in attributes)) this.#element.removeAttribute(name);
    }
    for (const [name, value] of Object.entries(attributes)) {
      if (value !== this.#attributes[name]) this.#element.setAttribute(name, value);
    }
    this.#attributes = attributes;
  }

  /** Adds a payload to the conversation. The widget shows an id once, so a used one is changed. */
  receive(payload: unknown): void {
    if (payload === undefined) return;
    const used = new Set(newIdsIn(payload).filter((id) => this.#usedIds.has(id)));
    const suffix = `-copy-${++this.#copies}`;
    const rename = (key: string, value: unknown): unknown =>
      /id$/i.test(key) && used.has(String(value)) ? String(value) + suffix : value;
    const copy: unknown = JSON.parse(JSON.stringify(payload, rename));
    if (used.size) {
      const text = `The chat has ${[...used].join(', ')} already and would ignore it from a bot, so this has a new id`;
      this.log({ direction: 'note', text });
    }
    for (const id of newIdsIn(copy)) this.#usedIds.add(id);
    this.#recorder.skipReplies();
    this.#element.receive(copy);
  }

  /** The conversation so far, as a script for the Playwright kit. */
  script(): string {
    return this.#recorder.script();
  }

  remove(): void {
    this.#element.remove();
  }
}
