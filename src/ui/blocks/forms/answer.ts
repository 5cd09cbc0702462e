import { html } from 'lit';
import type { FormBlock, RatingBlock } from '../../../model/blocks.js';
import type { FormValues } from '../../../model/outgoing.js';
import { icon } from '../../icon.js';
import { tick } from '../../icons.js';
import { BlockElement } from '../element.js';

/** A block that is answered once. Other messages in between do not close it. */
export class AnswerElement<Asked extends FormBlock | RatingBlock> extends BlockElement<Asked> {
  #submitted = false;

  /** Here, in another tab or before a reload. */
  protected get sent(): boolean {
    return this.#submitted || this.context.message.answered === '';
  }

  /** Sent, or passed over for one of the message's buttons. */
  protected get closed(): boolean {
    return this.#submitted || this.context.message.answered !== undefined;
  }

  protected answer(values: FormValues, text: string): void {
    if (this.closed) return;
    this.#submitted = true;
    // Drawn at once, so that focus has somewhere to go as the control that held it leaves.
    this.requestUpdate();
    this.performUpdate();
    this.querySelector<HTMLElement>('.form-sent')?.focus({ preventScroll: true });
    const { reply } = this.block;
    this.context.say({ kind: 'form', values, text, reply }, this.context.message);
  }

  /** Whether the answer arrived is for the visitor's own message to say. */
  protected renderSent(): unknown {
    return html`<span class="form-sent block-small" tabindex="-1"
      >${icon(tick)}${this.context.t('answered')}</span
    >`;
  }
}
