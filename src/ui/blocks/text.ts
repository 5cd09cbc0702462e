import { html } from 'lit';
import { literal, markdown } from '../markdown/index.js';
import type { Renderer } from '../render-context.js';

export const renderText: Renderer<'text'> = (block, context) => {
  const { from, streaming, blocks } = context.message;
  const content =
    block.literal || from === 'visitor'
      ? literal(block.text, context)
      : markdown(block.text, context, streaming && block === blocks.at(-1));
  return html`<div class="bubble" dir="auto">${content}</div>`;
};
