import type { StepBlock } from '../../../model/blocks.js';
import { parseJson, type Json } from '../../../model/json.js';
import { withStyles } from '../common.js';
import css from './annotations.css?inline';
import { renderByPage } from './custom.js';
import { renderStep } from './step.js';

/** What a `tool:NAME` renderer is given. `TesseraToolCall` describes it. */
function callOf({ id, tool, text, result, state }: StepBlock, streaming?: boolean): Json {
  const parsed = result === undefined ? undefined : parseJson(result);
  const outcome =
    state === 'failed' ? { error: result } : { result: parsed === undefined ? result : parsed };
  return {
    id,
    name: tool,
    // A reply that was stopped or cut leaves its step running, with nothing more to come.
    state: state === 'running' && !streaming ? 'stopped' : state,
    args: text ? parseJson(text) : state === 'running' ? undefined : {},
    ...outcome,
  } as Json;
}

/** A step, drawn by the page's `tool:NAME` renderer if it has one. */
export const renderToolCall = withStyles<'step'>(css, (block, context) => {
  const name = `tool:${block.tool}`;
  const builtIn = (): unknown => renderStep(block, context);
  // Only the built-in step can ask the visitor to allow a call.
  const asks = block.state === 'waiting';
  if (!block.tool || asks || !Object.hasOwn(context.renderers, name)) return builtIn();
  const data = callOf(block, context.message.streaming || !!block.call?.deadline);
  return renderByPage({ kind: 'custom', name, data }, context, builtIn);
});
