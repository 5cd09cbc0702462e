import { html } from 'lit';
import { literal, markdown } from '../markdown/index.js';
import type { Renderer } from '../render-context.js';

export const renderText: Renderer<'text'> = (block, context) => {
  const { from, streaming, stopped, fault, blocks } = context.message;
  // Text that ends early may end in half a link, as a stream does.
  const unfinished = !!(streaming || stopped || fault) && block === blocks.at(-1);
  const content =
    block.literal || from === 'visitor'
      ? literal(block.text, context)
      : markdown(block.text, context, unfinished);
  return html`<div class="bubble" dir="auto">${content}</div>`;
};
