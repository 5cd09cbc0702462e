import { html, nothing } from 'lit';
import { keyed } from 'lit/directives/keyed.js';
import type { RatingBlock } from '../../../model/blocks.js';
import { limits } from '../../../model/limits.js';
import type { FormValues } from '../../../model/outgoing.js';
import { define } from '../../element.js';
import { icon } from '../../icon.js';
import { labelText } from '../../strings/translate.js';
import { line, withStyles } from '../common.js';
import { AnswerElement } from './answer.js';
import css from './forms.css?inline';

const star = 'm12 3 2.8 5.8 6.2.9-4.5 4.4 1.1 6.3-5.6-3-5.6 3 1.1-6.3L3 9.7l6.2-.9z';

/** Buttons, not radios: a pick is sent at once, and arrow keys would pick each radio in passing. */
class RatingElement extends AnswerElement<RatingBlock> {
  static override properties = { picked: { state: true } };

  picked = 0;

  #draftComment = '';

  protected override willUpdate(): void {
    if (this.hasUpdated || this.closed) return;
    const { score = 0, comment = '' } = this.draft;
    this.picked = Number(score);
    this.#draftComment = String(comment);
  }

  #pick(score: number): void {
    this.picked = score;
    if (this.block.comment) this.#save();
    else this.#send();
  }

  #save(): void {
    this.saveDraft({ score: this.picked, comment: this.querySelector('textarea')?.value ?? '' });
  }

  #send(): void {
    const score = this.picked;
    const comment = this.querySelector('textarea')?.value.trim();
    const { scale } = this.block;
    const values: FormValues = comment ? { score, comment } : { score };
    this.answer(values, `${score}/${scale}\n${comment ?? ''}`.trim(), { ...values, scale });
  }

  #renderScale(question: string, score: number, closed: boolean): unknown {
    const { scale, stars } = this.block;
    const { t, locale } = this.context;
    const counts = Array.from({ length: Math.min(scale, limits.items) }, (_, at) => at + 1);
    return html`<div
      class=${stars ? 'rating-stars' : 'rating-numbers'}
      role="group"
      aria-label=${question}
    >
      ${counts.map(
        (count) =>
          html`<button
            type="button"
            aria-label=${t('outOf', { count, total: scale })}
            aria-pressed=${count === score}
            ?disabled=${closed}
            @click=${() => this.#pick(count)}
          >
            ${stars ? icon(star) : count.toLocaleString(locale)}
          </button>`,
      )}
    </div>`;
  }

  #renderComment(): unknown {
    const { t } = this.context;
    return html`<label class="form-field">
        ${t('comment')}<textarea
          class="form-control"
          dir="auto"
          rows="2"
          maxlength=${limits.inputChars}
          .defaultValue=${this.#draftComment}
          @input=${this.#save}
        ></textarea>
      </label>
      <button type="button" class="primary" @click=${this.#send}>${t('send')}</button>`;
  }

  override render(): unknown {
    const question = labelText(this.block.question, this.context.t);
    const score = this.block.score || this.picked;
    const closed = this.closed || Boolean(this.block.score);
    // After a reload the score is known only to the visitor's own message, below.
    const scale = this.sent && !score ? nothing : this.#renderScale(question, score, closed);
    return html`<div class="box form rating">
      ${line('block-title', question)}${scale}
      ${this.sent ? this.renderSent() : this.picked && !closed ? this.#renderComment() : nothing}
    </div>`;
  }
}
define('tessera-rating', RatingElement);

export const renderRating = withStyles<'rating'>(css, (block, context) =>
  keyed(
    context.message.id,
    html`<tessera-rating class="boxless" .block=${block} .context=${context}></tessera-rating>`,
  ),
);
