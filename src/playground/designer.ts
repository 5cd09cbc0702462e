import { html, nothing, type TemplateResult } from 'lit';
import { live } from 'lit/directives/live.js';
import { botAddressError, fileAddressError } from './address.js';
import { controls, groups, type Control, type ControlName } from './controls.js';
import { applies, defaultDesign, designKeys, errorIn, type Design } from './design.js';
import { PlaygroundElement, segments, valueOf } from './element.js';
import { ownScript, type Addresses } from './tag.js';

const swatches = {
  Default: '',
  Fern: '#1f7a4d',
  Teal: '#0e7490',
  Violet: '#7c3aed',
  Rose: '#e11d48',
  Amber: '#f59e0b',
  Ink: '#18181b',
};

/** A control with its value. */
interface Field extends Pick<Control, 'label' | 'input' | 'hint' | 'options'> {
  readonly id: string;
  readonly value: string;
  readonly message?: string;
  readonly set: (value: string) => void;
}

function renderText({ id, input, hint, value, message, set }: Field): TemplateResult {
  return html`<input
    id=${id}
    type=${input === 'number' ? 'number' : 'text'}
    min=${input === 'number' ? 0 : nothing}
    dir="auto"
    placeholder=${hint ?? nothing}
    aria-invalid=${!!message}
    aria-describedby=${message ? `${id}-error` : nothing}
    .value=${live(value)}
    @input=${(event: Event) => set(valueOf(event))}
  />`;
}

function renderColour(field: Field): TemplateResult {
  const { value, set } = field;
  return html`<div class="swatches">
    ${Object.entries(swatches).map(
      ([name, colour]) =>
        html`<button
          style="background: ${colour || 'var(--accent)'}"
          title=${name}
          aria-label=${name}
          aria-pressed=${colour === value}
          @click=${() => set(colour)}
        ></button>`,
    )}
    <input
      type="color"
      aria-label="Pick a colour"
      .value=${/^#[\da-f]{6}$/i.test(value) ? value : '#808080'}
      @input=${(event: Event) => set(valueOf(event))}
    />
    ${renderText({ ...field, hint: 'Any CSS colour' })}
  </div>`;
}

const inputs: Record<Control['input'], (field: Field) => TemplateResult> = {
  text: renderText,
  number: renderText,
  colour: renderColour,
  segments: (field) => segments(field.label, field.options?.() ?? {}, field.value, field.set),
  lines: ({ id, hint, value, set }) =>
    html`<textarea
      id=${id}
      rows="2"
      dir="auto"
      placeholder=${hint ?? nothing}
      .value=${live(value)}
      @input=${(event: Event) => set(valueOf(event))}
    ></textarea>`,
  select: (field) =>
    html`<select id=${field.id} @input=${(event: Event) => field.set(valueOf(event))}>
      ${Object.entries(field.options?.() ?? {}).map(
        ([value, label]) =>
          html`<option value=${value} .selected=${value === field.value}>${label}</option>`,
      )}
    </select>`,
};

function renderField(field: Field): TemplateResult {
  const { id, label, input, message } = field;
  return html`<div class="field" data-input=${input}>
    ${input === 'segments' ? label : html`<label for=${id}>${label}</label>`}
    ${inputs[input](field)}
    ${message ? html`<span class="bad" id="${id}-error">${message}</span>` : nothing}
  </div>`;
}

/** The designer's form. Fires `design` and `addresses`, each with the whole new value. */
export class Designer extends PlaygroundElement {
  static override properties = { design: { attribute: false }, addresses: { attribute: false } };
  design: Design = defaultDesign;
  addresses: Addresses = { endpoint: '', script: '' };

  protected override render(): TemplateResult {
    return html`<fieldset>
        <legend>Addresses</legend>
        ${this.renderAddress('endpoint', 'Bot', 'https://bot.example/chat', botAddressError)}
        ${this.renderAddress('script', 'Script', ownScript(), fileAddressError)}
      </fieldset>
      ${groups.map((group) => this.renderGroup(group))}`;
  }

  private renderGroup(group: Control['group']): TemplateResult {
    const keys = designKeys.filter((key) => controls[key].group === group);
    return html`<fieldset>
      <legend>${group}</legend>
      ${keys.map((key) => this.renderControl(key))}
    </fieldset>`;
  }

  private renderControl(key: ControlName): unknown {
    if (!applies(this.design, key)) return nothing;
    return renderField({
      ...controls[key],
      id: `design-${key}`,
      value: this.design[key],
      message: errorIn(this.design, key),
      set: (value) => this.emit('design', { ...this.design, [key]: value }),
    });
  }

  private renderAddress(
    key: keyof Addresses,
    label: string,
    hint: string,
    errorOf: (address: string) => string | undefined,
  ): TemplateResult {
    const value = this.addresses[key];
    return renderField({
      id: `address-${key}`,
      input: 'text',
      label,
      hint,
      value,
      message: value.trim() ? errorOf(value) : undefined,
      set: (value) => this.emit('addresses', { ...this.addresses, [key]: value }),
    });
  }
}
