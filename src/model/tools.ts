import type { Json, JsonObject } from './json.js';

/** The page's tools by name, as a backend is told of them. */
export type DeclaredTools = Readonly<
  Record<string, { readonly description?: string; readonly parameters?: JsonObject }>
>;

/** Marks a step that the reply waits for: the page runs it, or the visitor approves it. */
export interface ToolCall {
  /** The backend's id of the call. */
  readonly id: string;
  readonly runsOn: 'page' | 'server';
  /** The visitor's answer, once they have been asked. */
  readonly approved?: boolean;
  /** Set while a page runs it: the time after which no result is expected. */
  readonly deadline?: number;
  /** What the page's function returned. */
  readonly output?: Json;
}

/** What has happened to a call. `ask` puts it to the visitor, and `expire` gives it up. */
export type CallUpdate =
  | { readonly type: 'ask' | 'allow' | 'decline' | 'expire' }
  | { readonly type: 'result'; readonly output: Json }
  | { readonly type: 'error'; readonly message: string };

export const toolLimits = {
  /** How long a tool may run. */
  runMs: 30_000,
  /** How often one reply may wait for results and go on. */
  rounds: 10,
  /** Calls that a reply may wait for at once. */
  calls: 50,
  /** The JSON of one result. */
  resultChars: 32_000,
} as const;
