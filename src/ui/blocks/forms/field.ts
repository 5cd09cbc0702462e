import { html, nothing } from 'lit';
import type { FormField } from '../../../model/blocks.js';
import { limits } from '../../../model/limits.js';
import { icon } from '../../icon.js';
import { markdown } from '../../markdown/index.js';
import { labelText } from '../../strings/translate.js';
import type { MessageContext } from '../../render-context.js';
import { localDay } from '../format.js';

const chevronDown = 'm6 9 6 6 6-6';
const warning = 'M12 21a9 9 0 1 0 0-18 9 9 0 0 0 0 18m0-13v5m0 3h.01';

/** The `autocomplete` token for a field, guessed from its name. The first match wins. */
const autofillTokens: [RegExp, string][] = [
  [/e?mail(address)?$/, 'email'],
  [/(phone|mobile|^tel)(number)?$/, 'tel'],
  [/(first|given)name$/, 'given-name'],
  [/(last|family|sur)name$/, 'family-name'],
  [/fullname$|^(your|customer|contact)?name$/, 'name'],
  [/^(company|organi[sz]ation)(name)?$/, 'organization'],
  [/^(zip|post|postal)(code)?$/, 'postal-code'],
  [/^(street)?address$/, 'street-address'],
  [/^(city|town)$/, 'address-level2'],
  [/^country$/, 'country-name'],
  [/^(birthday|birthdate|dateofbirth)$/, 'bday'],
];

export function autofillOf({ type, name }: FormField): string | undefined {
  if (type === 'email' || type === 'tel') return type;
  const letters = name.toLowerCase().replace(/[^a-z]/g, '');
  return type === 'checkbox'
    ? undefined
    : autofillTokens.find(([named]) => named.test(letters))?.[1];
}

/** A `min` or `max` as HTML takes it, with `today` and `today+7` worked out. */
function boundOf(bound: string | undefined): string | typeof nothing {
  if (!bound?.startsWith('today')) return bound ?? nothing;
  const day = new Date();
  day.setDate(day.getDate() + Number(bound.slice('today'.length)));
  return localDay(day);
}

function renderControl(field: FormField, id: string, invalid: boolean): unknown {
  const { type, name, value = '', required = false } = field;
  const autofill = autofillOf(field);
  const placeholder = field.placeholder ?? nothing;
  const described = invalid ? `${id}-error` : nothing;
  if (type === 'select') {
    return html`<span class="form-select">
      <select
        id=${id}
        name=${name}
        class="form-control"
        autocomplete=${autofill ?? nothing}
        ?required=${required}
        aria-invalid=${invalid}
        aria-describedby=${described}
      >
        <option value="">${placeholder}</option>
        ${field.options?.map(
          (option) =>
            html`<option value=${option.value} ?selected=${option.value === value}>
              ${option.label}
            </option>`,
        )}
      </select>
      ${icon(chevronDown)}
    </span>`;
  }
  if (type === 'textarea') {
    return html`<textarea
      id=${id}
      name=${name}
      class="form-control"
      dir="auto"
      rows="3"
      maxlength=${limits.inputChars}
      autocomplete=${autofill ?? nothing}
      placeholder=${placeholder}
      ?required=${required}
      aria-invalid=${invalid}
      aria-describedby=${described}
      .defaultValue=${value}
    ></textarea>`;
  }
  const checkbox = type === 'checkbox';
  // Some platforms have only text fields, and name them for what they hold.
  const keyboard =
    type === 'number'
      ? 'decimal'
      : autofill === 'email' || autofill === 'tel'
        ? autofill
        : undefined;
  return html`<input
    id=${id}
    name=${name}
    type=${type}
    class=${checkbox ? nothing : 'form-control'}
    dir=${type === 'text' || type === 'email' ? 'auto' : nothing}
    min=${boundOf(field.min)}
    max=${boundOf(field.max)}
    step=${field.step ?? (type === 'number' ? 'any' : nothing)}
    maxlength=${limits.inputChars}
    inputmode=${keyboard ?? nothing}
    autocomplete=${autofill ?? nothing}
    autocapitalize=${keyboard ? 'off' : nothing}
    placeholder=${placeholder}
    ?required=${required}
    ?checked=${checkbox && /^(true|1|on|yes)$/i.test(value)}
    aria-invalid=${invalid}
    aria-describedby=${described}
    .defaultValue=${value}
  />`;
}

export function renderError(id: string, error: string | undefined): unknown {
  if (!error) return nothing;
  return html`<span class="form-error" id="${id}-error">${icon(warning)}<bdi>${error}</bdi></span>`;
}

export function renderField(
  field: FormField,
  id: string,
  error: string | undefined,
  context: MessageContext,
): unknown {
  const label = labelText(field.label, context.t);
  if (field.type === 'static') {
    return html`<div class="block-prose block-text" dir="auto">${markdown(label, context)}</div>`;
  }
  const mark = field.required
    ? html`<span class="form-required" aria-hidden="true"></span>`
    : nothing;
  // A consent box needs links in its label.
  const words = field.type === 'checkbox' && label ? markdown(label, context) : label || field.name;
  return html`<div class="form-field" data-type=${field.type}>
    <label for=${id}><bdi>${words}</bdi>${mark}</label>
    ${renderControl(field, id, error !== undefined)} ${renderError(id, error)}
  </div>`;
}
