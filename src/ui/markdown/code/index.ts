import { html } from 'lit';
import type { Tokens } from 'marked';
import { copyText } from '../../clipboard.js';
import { icon } from '../../icon.js';
import { copy, tick } from '../../icons.js';
import type { Drawing } from '../drawing.js';
import { growingText } from '../growing-text.js';
import css from './code.css?inline';
import { colour } from './colours.js';

export { syntax } from './syntax.js';

/** The bar above a block of code: its language, and a button that copies it. */
function renderBar(code: string, language: string, drawing: Drawing): unknown {
  const { t } = drawing;
  const press = async ({ currentTarget }: Event): Promise<void> => {
    if (!(await copyText(code))) return;
    (currentTarget as Element).classList.add('copied');
    drawing.announce(t('copied'));
  };
  const reset = ({ target }: Event): void => (target as Element).classList.remove('copied');
  // prettier-ignore
  return html`<div data-meta><span>${growingText(language || t('code'))}</span><button type="button" class="icon-button" aria-label=${t('copy')} @click=${press} @blur=${reset} @mouseleave=${reset}>${icon(copy)}${icon(tick)}</button></div>`;
}

export function renderCode({ text, lang = '' }: Tokens.Code, drawing: Drawing): unknown {
  drawing.adopt(css);
  const [language = ''] = lang.split(' ');
  const inside = colour(text, language, drawing) ?? growingText(text);
  // prettier-ignore
  return html`<div class="code" dir="ltr">${renderBar(text, language, drawing)}<pre tabindex="0" role="group" aria-label=${drawing.t('code')}><code>${inside}</code></pre></div>`;
}
