// What the composer needs when a bot asks for a certain kind of answer.
import { html, type TemplateResult } from 'lit';
import type { InputRequest } from '../../model/events.js';
import { fitsPattern } from '../pattern.js';

const shapes = {
  // Digits of any script, with the separators that people put in numbers.
  number: /^[-+−]?(?=[.,]?\p{Nd})[\p{Nd}.,'٫٬\s]+$/u,
  email: /^[^\s@]+@[^\s@.]+(\.[^\s@.]+)+$/,
  tel: /^\+?[(\s]*(\p{Nd}[\s().-]*){4,20}$/u,
  date: /./,
  secret: /./,
};

export function refuses(text: string, { expects, pattern }: InputRequest): boolean {
  if (expects && !shapes[expects].test(text)) return true;
  return !!pattern && !fitsPattern(pattern, text);
}

/** A `<textarea>` can neither hide its text nor offer a calendar. */
export const needsInput = ({ expects }: InputRequest): boolean =>
  expects === 'secret' || expects === 'date';

export const keyboardFor = ({ expects }: InputRequest): string | undefined =>
  expects === 'number' ? 'decimal' : expects;

interface FieldState {
  readonly label: string;
  readonly placeholder: string;
  readonly invalid: boolean;
  typed(event: Event): void;
}

export function renderInput(input: InputRequest, state: FieldState): TemplateResult {
  return html`<input
    part="input"
    class="input"
    type=${input.expects === 'secret' ? 'password' : 'date'}
    autocomplete="off"
    enterkeyhint="send"
    aria-label=${state.label}
    aria-describedby="input-error"
    aria-invalid=${state.invalid}
    placeholder=${state.placeholder}
    ?disabled=${input.locked}
    @input=${state.typed}
  />`;
}
