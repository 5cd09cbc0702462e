import { html } from 'lit';
import { copyText } from '../../clipboard.js';
import { icon } from '../../icon.js';
import { copy, tick } from '../../icons.js';
import type { Drawing } from '../drawing.js';
import { growingText } from '../growing-text.js';
import css from './code.css?inline';

export { colour } from './colours.js';

/** The bar above a block of code: its language, and a button that copies it. */
export function renderBar(code: string, language: string, drawing: Drawing): unknown {
  const { t } = drawing;
  drawing.adopt(css);
  const press = async ({ currentTarget }: Event): Promise<void> => {
    if (!(await copyText(code))) return;
    (currentTarget as Element).classList.add('copied');
    drawing.announce(t('copied'));
  };
  const reset = ({ target }: Event): void => (target as Element).classList.remove('copied');
  // prettier-ignore
  return html`<div data-meta><span>${growingText(language || t('code'))}</span><button type="button" class="icon-button" aria-label=${t('copy')} @click=${press} @blur=${reset} @mouseleave=${reset}>${icon(copy)}${icon(tick)}</button></div>`;
}
