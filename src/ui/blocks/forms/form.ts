import { html } from 'lit';
import { keyed } from 'lit/directives/keyed.js';
import type { FormBlock, FormField } from '../../../model/blocks.js';
import { randomId } from '../../../model/id.js';
import { define } from '../../element.js';
import { labelText } from '../../strings/translate.js';
import { formatDate } from '../format.js';
import { line, withStyles } from '../common.js';
import { AnswerElement } from './answer.js';
import { errorOf, renderField, valueOf, type Control } from './field.js';
import css from './forms.css?inline';

interface Entry {
  readonly field: FormField;
  readonly control: Control;
}

class FormElement extends AnswerElement<FormBlock> {
  #id = `form-${randomId()}`;
  /** By the id of the control. */
  #errors = new Map<string, string | undefined>();

  get #entries(): Entry[] {
    return this.block.fields.flatMap((field, at) => {
      const control = this.querySelector<Control>(`#${this.#id}-${at}`);
      return control ? { field, control } : [];
    });
  }

  #check({ field, control }: Entry): string | undefined {
    const error = errorOf(field, control, this.context);
    this.#errors.set(control.id, error);
    this.requestUpdate();
    return error;
  }

  /** An error leaves as soon as it is mended. None appears before Send, so nothing shifts under a press. */
  #edited({ target }: Event): void {
    const entry = this.#entries.find(({ control }) => control === target);
    if (entry && this.#errors.get(entry.control.id)) this.#check(entry);
  }

  #label({ label, name }: FormField): string {
    return labelText(label, this.context.t) || name;
  }

  /** The value as a reader would want it, or `''` for one that was left out. */
  #shown({ field, control }: Entry): string {
    const value = valueOf(field, control);
    if (typeof value === 'boolean') return value ? '✓' : '';
    if (field.type === 'date') return formatDate(String(value), this.context.locale);
    return field.options?.find((option) => option.value === control.value)?.label ?? String(value);
  }

  #submit(event: Event): void {
    event.preventDefault();
    const entries = this.#entries;
    const [wrong] = entries.filter((entry) => this.#check(entry));
    if (wrong) {
      this.performUpdate();
      wrong.control.focus();
      this.context.announce(`${this.#label(wrong.field)}: ${this.#errors.get(wrong.control.id)}`);
      return;
    }
    const values = entries.map(
      ({ field, control }) => [field.name, valueOf(field, control)] as const,
    );
    const lines = entries
      .filter((entry) => this.#shown(entry))
      .map((entry) => `${this.#label(entry.field).replace(/:\s*$/, '')}: ${this.#shown(entry)}`);
    this.answer(Object.fromEntries(values), lines.join('\n') || this.#submitLabel);
  }

  get #submitLabel(): string {
    return this.block.submit || this.context.t('send');
  }

  override render(): unknown {
    const { title, fields } = this.block;
    if (this.sent) {
      // The answers follow as the visitor's own message.
      const asked = fields
        .filter(({ type }) => type !== 'static')
        .map((field) => this.#label(field));
      return html`<div class="box box-body">
        ${line('block-title', title || asked.join(' · '))}${this.renderSent()}
      </div>`;
    }
    return html`<form class="box form" novalidate @submit=${this.#submit} @input=${this.#edited}>
      <fieldset ?disabled=${this.closed}>
        ${title && html`<legend class="block-prose block-title" dir="auto">${title}</legend>`}
        ${fields.map((field, at) => {
          const id = `${this.#id}-${at}`;
          return renderField(field, id, this.#errors.get(id), this.context);
        })}
        <button class="primary" dir="auto">${this.#submitLabel}</button>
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
