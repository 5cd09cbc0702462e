import type { FormField } from '../../../model/blocks.js';
import { isEmail, isPhone } from '../../../model/validate.js';
import { fitsPattern } from '../../pattern.js';
import type { RenderContext } from '../../render-context.js';
import { formatDate, formatTime } from '../format.js';
import { isEmpty, valueOf, type Entry } from './values.js';

function hasValidFormat({ type, pattern }: FormField, text: string): boolean {
  if (type === 'email' && !isEmail(text)) return false;
  if (type === 'tel' && !isPhone(text)) return false;
  return !pattern || type === 'checkbox' || fitsPattern(pattern, text);
}

/** The value on a step that is closest to what was typed. The browser does the arithmetic. */
function nearestAllowed(input: HTMLInputElement): string {
  const distance = (other: HTMLInputElement): number =>
    Math.abs(other.valueAsNumber - input.valueAsNumber);
  const neighbours = (['stepDown', 'stepUp'] as const).map((step) => {
    const copy = input.cloneNode() as HTMLInputElement;
    copy[step]();
    return copy;
  });
  const allowed = neighbours.filter(({ validity }) => validity.valid);
  return allowed.sort((a, b) => distance(a) - distance(b))[0]?.value ?? input.min;
}

function rangeError(input: HTMLInputElement, { t, locale }: RenderContext): string | undefined {
  const { rangeUnderflow, rangeOverflow, stepMismatch } = input.validity;
  const isNumber = input.type === 'number';
  const readable = (value: string): string => {
    if (isNumber) return Number(value).toLocaleString(locale, { maximumFractionDigits: 10 });
    return input.type === 'date' ? formatDate(value, locale) : formatTime(value, locale);
  };
  if (rangeUnderflow) return t(isNumber ? 'minimum' : 'earliest', { limit: readable(input.min) });
  if (rangeOverflow) return t(isNumber ? 'maximum' : 'latest', { limit: readable(input.max) });
  if (!stepMismatch) return undefined;
  const nearest = nearestAllowed(input);
  return isNumber && input.step === '1' && Number.isInteger(Number(nearest))
    ? t('wholeNumber')
    : t('nearest', { value: readable(nearest) });
}

function defaultError(entry: Entry, context: RenderContext): string | undefined {
  const { field, control } = entry;
  // Half a number or half a date has no value, but is not an empty field.
  if (control.validity.badInput) return context.t('invalid');
  if (isEmpty(entry)) return field.required ? context.t('required') : undefined;
  const text = field.type === 'number' ? control.value : String(valueOf(entry));
  if (!hasValidFormat(field, text)) return context.t('invalid');
  return control instanceof HTMLInputElement ? rangeError(control, context) : undefined;
}

/** The sentence to show under a field, or `undefined` when its value will do. */
export function errorOf(entry: Entry, context: RenderContext): string | undefined {
  const error = defaultError(entry, context);
  return error && (entry.field.error || error);
}
