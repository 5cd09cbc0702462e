import type { Block, StepBlock } from './blocks.js';
import type { Json } from './json.js';
import type { ToolCall } from './tools.js';

export type CallStep = StepBlock & { readonly call: ToolCall };

/** What a backend is told of a call that the page was to run. */
export type CallResult = { readonly result: Json } | { readonly error: string };

export const callsIn = ({ blocks }: { readonly blocks: readonly Block[] }): CallStep[] =>
  blocks.filter((block): block is CallStep => block.kind === 'step' && !!block.call);

/** The visitor or the page has yet to answer it. */
export const isOpen = ({ state, call }: CallStep): boolean =>
  state === 'waiting' || (state === 'running' && call.runsOn === 'page');

/** A model refuses a history in which a call has no result, so an open call gets one too. */
export function resultOf(step: CallStep | undefined): CallResult {
  switch (step?.state) {
    case 'done':
      return { result: step.call.output ?? null };
    case 'failed':
      return { error: step.result ?? 'The tool failed.' };
    case 'declined':
    case 'waiting':
      return { error: 'The user did not allow this call, so it was not run.' };
    default:
      return { error: 'The call has no result.' };
  }
}

/** A result for backends that take only text. */
export function resultText(outcome: CallResult): string {
  if ('error' in outcome) return JSON.stringify({ error: outcome.error });
  return typeof outcome.result === 'string' ? outcome.result : JSON.stringify(outcome.result);
}
