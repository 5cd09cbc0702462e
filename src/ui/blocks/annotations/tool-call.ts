import type { StepBlock } from '../../../model/blocks.js';
import { parseJson, type Json } from '../../../model/json.js';
import type { MessageContext } from '../../render-context.js';
import { withStyles } from '../common.js';
import css from './annotations.css?inline';
import { isRunning, watchDeadline } from './call-deadline.js';
import { renderByPage } from './custom.js';
import { renderStep } from './step.js';

/** What a `tool:NAME` renderer is given. `TesseraToolCall` describes it. */
function callOf({ id, tool, text, result, state }: StepBlock, running: boolean): Json {
  const parsed = result === undefined ? undefined : parseJson(result);
  const outcome =
    state === 'failed' ? { error: result } : { result: parsed === undefined ? result : parsed };
  return {
    id,
    name: tool,
    state: state === 'running' && !running ? 'stopped' : state,
    args: text ? parseJson(text) : state === 'running' ? undefined : {},
    ...outcome,
  } as Json;
}

/** A step, drawn by the page's `tool:NAME` renderer if it has one. */
function drawStep(block: StepBlock, context: MessageContext): unknown {
  const name = `tool:${block.tool}`;
  const builtIn = (): unknown => renderStep(block, context);
  // Only the built-in step can ask the visitor to allow a call.
  const asks = block.state === 'waiting';
  if (!block.tool || asks || !Object.hasOwn(context.renderers, name)) return builtIn();
  const data = callOf(block, isRunning(block, context));
  return renderByPage({ kind: 'custom', name, data }, context, builtIn);
}

export const renderToolCall = withStyles<'step'>(css, (block, context) => [
  drawStep(block, context),
  watchDeadline(block, context),
]);
