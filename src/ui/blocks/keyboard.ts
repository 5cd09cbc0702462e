import { html, type TemplateResult } from 'lit';
import type { Button } from '../../model/buttons.js';
import type { RenderContext } from '../render-context.js';
import css from './keyboard.css?inline';

/** A key that only holds a place, as in a calendar. Bots write it with various unseen characters. */
export function isBlankKey({ label }: Button): boolean {
  return /^[\s\u200b\u2800\u3164]+$/.test(label);
}

/** Buttons in the rows that the bot gave them. */
export function renderKeyboard(
  buttons: readonly Button[],
  renderKey: (button: Button) => unknown,
  context: RenderContext,
): TemplateResult {
  const rows: unknown[][] = [];
  for (const button of buttons) {
    if (button.startsRow) rows.push([]);
    rows.at(-1)?.push(isBlankKey(button) ? html`<span></span>` : renderKey(button));
  }
  context.adopt(css);
  // Left to right in every language, as in the apps, so that a key such as "‹" is where the bot put it.
  return html`<div class="pills keyboard" dir="ltr">
    ${rows.map((keys) => html`<div class="keyboard-row">${keys}</div>`)}
  </div>`;
}
