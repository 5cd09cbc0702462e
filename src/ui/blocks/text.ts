import { html } from 'lit';
import type { Renderer } from '../view.js';

export const renderText: Renderer<'text'> = (block) =>
  html`<div class="bubble" dir="auto">${block.text}</div>`;
