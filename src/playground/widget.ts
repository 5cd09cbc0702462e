import type { WireEntry } from './tap.js';

export type Screen = 'inline' | 'desktop' | 'phone';

/** What the preview shows. */
export interface Scene {
  readonly attributes: Readonly<Record<string, string>>;
  /** A real bot's address, or the payload with which a stand-in answers the opening message. */
  readonly bot: { readonly endpoint: string } | { readonly payload: unknown };
}

export interface Widget {
  /** False when the change needs a new conversation. */
  update(scene: Scene, screen: Screen): boolean;
  receive(payload: unknown): void;
  /** Returns whether the panel should be open to show `next`. */
  remove(next: Scene): boolean;
}

interface Mounting {
  readonly scene: Scene;
  readonly screen: Screen;
  readonly open: boolean;
  readonly record: (entry: WireEntry) => void;
}

/** The little of the element's public interface that the playground needs. */
interface ChatElement extends HTMLElement {
  adapter: (host: { receive(payload: unknown): void }) => { send(payload: unknown): void };
  resource: (key: string) => string;
  receive(payload: unknown): void;
}

const asText = (payload: unknown): string =>
  typeof payload === 'string' ? payload : JSON.stringify(payload);

function standIn(payload: unknown, record: Mounting['record']): ChatElement['adapter'] {
  let opening = payload;
  return (host) => ({
    send(frame) {
      record({ way: 'out', text: asText(frame) });
      if (opening !== undefined) {
        record({ way: 'in', text: asText(opening) });
        host.receive(opening);
      } else {
        host.receive({ control: 'typing', on: false });
      }
      opening = undefined;
    },
  });
}

/** Puts a widget with a conversation of its own into the preview's window. */
export function mountWidget(frame: Window, { scene, screen, open, record }: Mounting): Widget {
  const inline = screen === 'inline';
  const element = frame.document.createElement('tessera-chat') as unknown as ChatElement;
  let applied: Scene['attributes'] = {};

  const differs = (next: Scene['attributes'], name: string): boolean =>
    next[name] !== applied[name];

  function apply(attributes: Scene['attributes']): void {
    for (const name of Object.keys(applied)) if (!attributes[name]) element.removeAttribute(name);
    for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
    applied = attributes;
  }

  apply(scene.attributes);
  element.setAttribute('storage', 'none');
  element.setAttribute('mode', inline ? 'inline' : 'bubble');
  element.toggleAttribute('open', open);
  if ('endpoint' in scene.bot) element.setAttribute('endpoint', scene.bot.endpoint);
  else {
    element.adapter = standIn(scene.bot.payload, record);
    element.resource = () => 'This stands in for the resource, which only a real bot has.';
  }
  frame.document.body.append(element);

  return {
    update({ attributes, bot }, nextScreen) {
      const same = bot === scene.bot && nextScreen === screen;
      if (!same || differs(attributes, 'greeting') || differs(attributes, 'teaser')) return false;
      apply(attributes);
      return true;
    },
    receive: (payload) => element.receive(payload),
    remove({ attributes }) {
      element.remove();
      // A teaser shows only beside a launcher that was never opened.
      if (differs(attributes, 'teaser')) return false;
      return inline || differs(attributes, 'greeting') || element.hasAttribute('open');
    },
  };
}
