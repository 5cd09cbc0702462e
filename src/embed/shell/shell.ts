import type { Dock } from './dock.js';

export type Command = 'send' | 'receive' | 'identify' | 'reset';

/** A running chat. */
export interface Widget extends Record<Command, (argument: unknown) => void> {
  /** An attribute or property changed. */
  update(): void;
  close(): void;
}

export type Host = HTMLElement & { open: boolean };

export interface Runtime {
  mount(host: Host, dock: Dock): Widget;
}

export function emit(host: Element, name: string, detail?: object): void {
  host.dispatchEvent(new CustomEvent(`tessera-${name}`, { detail, bubbles: true, composed: true }));
}
