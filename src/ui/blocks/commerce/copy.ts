import { html } from 'lit';
import type { CopyBlock } from '../../../model/blocks.js';
import { renderButton } from '../../buttons.js';
import { copyText } from '../../clipboard.js';
import { define } from '../../element.js';
import { icon } from '../../icon.js';
import { copy, tick } from '../../icons.js';
import { BlockElement } from '../element.js';
import { line, withStyles } from '../common.js';
import css from './commerce.css?inline';

const confirmMs = 2000;

class CopyElement extends BlockElement<CopyBlock> {
  static override properties = { copied: { state: true } };

  copied = false;
  #timer?: number;

  async #copy(): Promise<void> {
    this.copied = await copyText(this.block.value);
    clearTimeout(this.#timer);
    this.#timer = window.setTimeout(() => (this.copied = false), confirmMs);
    if (this.copied) this.context.announce(this.context.t('copied'));
    // Refused the clipboard, the visitor can still copy a selection.
    else getSelection()?.selectAllChildren(this.querySelector('code') ?? this);
  }

  override render(): unknown {
    const { title, text, footer, value } = this.block;
    const { t } = this.context;
    const label = this.block.label || t('copy');
    const button = renderButton(
      { label, intent: { kind: 'copy', text: value } },
      { ...this.context, press: () => void this.#copy() },
      'box-action',
      html`${icon(this.copied ? tick : copy)}${line('', this.copied ? t('copied') : label)}`,
    );
    return html`<div class="box">
      <div class="box-body">
        ${line('block-title', title)}${line(title ? 'block-text' : '', text)}
        <code class="copy-value" dir="ltr" translate="no">${value}</code>
        ${line('block-small', footer)}
      </div>
      ${button}
    </div>`;
  }
}
define('tessera-copy', CopyElement);

export const renderCopy = withStyles<'copy'>(
  css,
  (block, context) =>
    html`<tessera-copy class="boxless" .block=${block} .context=${context}></tessera-copy>`,
);
