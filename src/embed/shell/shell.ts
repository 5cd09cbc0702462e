/** What the element draws by itself, handed to the runtime once that has loaded. */
export interface Shell {
  readonly host: HTMLElement;
  readonly root: ShadowRoot;
  readonly dock: HTMLElement;
  readonly launcher: HTMLElement;
  /** A property's object or function, else the attribute's text, else `null`. */
  get(name: string): unknown;
  emit(name: string, detail?: object): void;
  /** What had focus when the visitor opened the panel. Unset when it opened by itself. */
  opener?: Element | null;
}

export type Command = 'send' | 'receive' | 'identify' | 'reset';

/** A running chat. */
export interface Widget extends Record<Command, (argument: unknown) => void> {
  /** An attribute or property changed. */
  update(): void;
  close(): void;
}

export interface Runtime {
  mount(shell: Shell): Widget;
}
