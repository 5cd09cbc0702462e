import { html } from 'lit';
import { keyed } from 'lit/directives/keyed.js';
import type { FormBlock } from '../../../model/blocks.js';
import { randomId } from '../../../model/id.js';
import type { FormValues } from '../../../model/outgoing.js';
import { define } from '../../element.js';
import { line, withStyles } from '../common.js';
import { labelled } from '../format.js';
import { AnswerElement } from './answer.js';
import { draftOf, isSecret, restoreDraft } from './draft.js';
import { errorOf } from './errors.js';
import { renderError, renderField } from './field.js';
import css from './forms.css?inline';
import { isEmpty, plainLabel, summaryOf, valueOf, type Control, type Entry } from './values.js';

const valuesOf = (entries: readonly Entry[]): FormValues =>
  Object.fromEntries(entries.map((entry) => [entry.field.name, valueOf(entry)]));

class FormElement extends AnswerElement<FormBlock> {
  readonly #id = `form-${randomId()}`;
  /** By the id of the control, or of the form for an error that is no one field's. */
  readonly #errors = new Map<string, string | undefined>();
  /** The names of the fields that the visitor changed. The others keep following the bot's values. */
  readonly #edited = new Set<string>();

  get #entries(): Entry[] {
    return this.block.fields.flatMap((field, at) => {
      const control = this.querySelector<Control>(`#${this.#id}-${at}`);
      return control ? { field, control } : [];
    });
  }

  protected override firstUpdated(): void {
    for (const { field } of restoreDraft(this.#entries, this.draft)) this.#edited.add(field.name);
  }

  #check(entry: Entry): string | undefined {
    const error = errorOf(entry, this.context);
    this.#errors.set(entry.control.id, error);
    this.requestUpdate();
    return error;
  }

  /** An error goes as soon as it is mended. None appears before Send, so nothing moves under a press. */
  #onInput({ target }: Event): void {
    const entries = this.#entries;
    const entry = entries.find(({ control }) => control === target);
    if (!entry) return;
    if (this.#errors.get(entry.control.id)) this.#check(entry);
    if (this.#errors.delete(this.#id)) this.requestUpdate();
    this.#edited.add(entry.field.name);
    // For whatever records the page, such as the playground.
    entry.control.toggleAttribute('data-secret', isSecret(entry));
    this.saveDraft(draftOf(entries.filter(({ field }) => this.#edited.has(field.name))));
  }

  #onSubmit(event: Event): void {
    event.preventDefault();
    // "Today" may have become another day since the form was drawn.
    this.requestUpdate();
    this.updateNow();
    const { t } = this.context;
    const entries = this.#entries;
    const [wrong] = entries.filter((entry) => this.#check(entry));
    if (wrong) {
      const error = this.#errors.get(wrong.control.id) ?? '';
      this.#refuse(wrong.control, labelled(plainLabel(wrong.field, t), error));
    } else if (this.block.requireOne && entries[0] && entries.every(isEmpty)) {
      this.#errors.set(this.#id, t('chooseOne'));
      this.#refuse(entries[0].control, t('chooseOne'));
    } else {
      const text = summaryOf(entries, this.context) || this.block.submit || t('leftBlank');
      // A page's listener may hand what it hears to analytics.
      const nonSecret = entries.filter((entry) => !isSecret(entry));
      const secrets = entries.filter((entry) => isSecret(entry) && !isEmpty(entry));
      const masked = secrets.length ? summaryOf(entries, this.context, secrets) : undefined;
      this.answer(valuesOf(entries), text, { values: valuesOf(nonSecret) }, masked);
    }
  }

  /** Draws the errors, and takes the visitor to the first of them. */
  #refuse(control: Control, announcement: string): void {
    this.requestUpdate();
    this.updateNow();
    control.focus({ preventScroll: true });
    const error = this.querySelector('.form-error');
    const place = error?.closest('.form-field') ?? error;
    if (place) this.context.bringIntoView(place);
    this.context.announce(announcement);
  }

  override render(): unknown {
    const { title, fields, submit } = this.block;
    const { t } = this.context;
    if (this.sent) {
      // The answers follow as the visitor's own message.
      const labels = fields
        .filter(({ type }) => type !== 'static')
        .map((field) => plainLabel(field, t));
      return html`<div class="box box-body">
        ${line('block-title', title || labels.join(' · '))}${this.renderSent()}
      </div>`;
    }
    return html`<form class="box form" novalidate @submit=${this.#onSubmit} @input=${this.#onInput}>
      <fieldset ?disabled=${this.closed}>
        ${title && html`<legend class="block-prose block-title" dir="auto">${title}</legend>`}
        ${renderError(this.#id, this.#errors.get(this.#id))}
        ${fields.map((field, at) => {
          const id = `${this.#id}-${at}`;
          return renderField(field, id, this.#errors.get(id), this.context);
        })}
        <button class="primary" dir="auto">${submit || t('send')}</button>
      </fieldset>
    </form>`;
  }
}
define('tessera-form', FormElement);

export const renderForm = withStyles<'form'>(css, (block, context) =>
  keyed(
    context.message.id,
    html`<tessera-form class="boxless" .block=${block} .context=${context}></tessera-form>`,
  ),
);
