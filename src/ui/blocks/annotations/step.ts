import { html, nothing } from 'lit';
import type { StepBlock } from '../../../model/blocks.js';
import { define } from '../../element.js';
import { icon } from '../../icon.js';
import { chevronRight, cross, tick } from '../../icons.js';
import { markdown } from '../../markdown/index.js';
import { fold, renderShowMore } from '../../message/fold.js';
import { BlockElement } from '../element.js';
import { withStyles } from '../common.js';
import css from './annotations.css?inline';
import { renderApproval } from './approval.js';
import { isRunning } from './call-deadline.js';
import { stepTitle } from './step-title.js';

const arc = 'M12 4a8 8 0 1 1-8 8';
const spark = 'M12 3c1 5 4 8 9 9-5 1-8 4-9 9-1-5-4-8-9-9 5-1 8-4 9-9';

class StepElement extends BlockElement<StepBlock> {
  static override properties = { unfolded: { state: true }, pages: { state: true } };

  unfolded = false;
  pages = 1;

  #wasSeenRunning = false;

  /** What the visitor has left unanswered, by writing on or by Stop, is declined. */
  get #state(): StepBlock['state'] {
    const { current, message } = this.context;
    const { state } = this.block;
    return state === 'waiting' && (!current || message.stopped) ? 'declined' : state;
  }

  protected override updated(): void {
    const { t } = this.context;
    if (this.#state === 'waiting' && this.#wasSeenRunning) {
      this.context.announce(t('approve', { name: stepTitle(this.block) }));
    }
    this.#wasSeenRunning = this.#state === 'running';
  }

  #toggled(event: Event): void {
    this.unfolded = (event.target as HTMLDetailsElement).open;
  }

  /** Drawn only while open, so that long reasoning costs nothing as it streams in. */
  #renderBody(): unknown {
    const { tool, text: whole, result: wholeResult } = this.block;
    const { shown, folded } = fold({ text: whole, result: wholeResult }, this.pages);
    const { text, result } = shown;
    const data = (value?: string): unknown =>
      value ? html`<pre dir="ltr" translate="no">${value}</pre>` : nothing;
    return html`<div class="step-body" dir="auto">
      ${tool ? data(text) : markdown(text, this.context)}${data(result)}
      ${folded ? renderShowMore(this.context.t, () => this.pages++) : nothing}
    </div>`;
  }

  override render(): unknown {
    const { tool, text, result } = this.block;
    const state = this.#state;
    if (state === 'waiting') return renderApproval(this.block, this.context);
    const { t } = this.context;
    const running = isRunning(this.block, this.context);
    const mark = running
      ? arc
      : state === 'failed' || state === 'declined'
        ? cross
        : tool && state === 'done'
          ? tick
          : spark;
    const heading = html`${icon(mark, running ? 'step-spinner' : '')}
      <bdi>${fold(stepTitle(this.block)).shown || t('reasoning')}</bdi>
      ${running ? html`<span class="visually-hidden">${t('working')}</span>` : nothing}
      ${state === 'failed' ? html`<span class="step-failed">${t('stepFailed')}</span>` : nothing}
      ${state === 'declined' ? html`<span>· ${t('declined')}</span>` : nothing}`;
    if (!text && !result)
      return html`<div class="step"><div class="step-heading">${heading}</div></div>`;
    return html`<details class="step" @toggle=${this.#toggled}>
      <summary class="step-heading">
        ${heading}<span class="step-chevron flips">${icon(chevronRight)}</span>
      </summary>
      ${this.unfolded ? this.#renderBody() : nothing}
    </details>`;
  }
}
define('tessera-step', StepElement);

export const renderStep = withStyles<'step'>(
  css,
  (block, context) =>
    html`<tessera-step class="boxless" .block=${block} .context=${context}></tessera-step>`,
);
