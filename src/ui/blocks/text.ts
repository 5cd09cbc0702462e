import { html } from 'lit';
import { literal, markdown } from '../markdown/index.js';
import type { Renderer } from '../view.js';

export const renderText: Renderer<'text'> = (block, view) => {
  const { from, streaming, blocks } = view.message;
  const content =
    block.literal || from === 'visitor'
      ? literal(block.text, view)
      : markdown(block.text, view, streaming && block === blocks.at(-1));
  return html`<div class="bubble" dir="auto">${content}</div>`;
};
