import type { FormField } from '../../../model/blocks.js';
import { cleanAnswer } from '../../../model/validate.js';
import { MASK } from '../../../model/visitor-blocks.js';
import { plainText } from '../../markdown/index.js';
import type { RenderContext } from '../../render-context.js';
import { labelText, type Translate } from '../../strings/translate.js';
import { formatDate, formatTime, labelled } from '../format.js';

export type Control = HTMLInputElement | HTMLTextAreaElement | HTMLSelectElement;

/** A field, and the control that is drawn for it. */
export interface Entry {
  readonly field: FormField;
  readonly control: Control;
}

/** The value that the bot gets. */
export function valueOf({ field: { type }, control }: Entry): string | number | boolean {
  if (type === 'checkbox') return (control as HTMLInputElement).checked;
  if (type === 'email' || type === 'tel') return cleanAnswer(control.value);
  const text = control.value.trim();
  return type === 'number' && text ? Number(text) : text;
}

export function isEmpty(entry: Entry): boolean {
  const value = valueOf(entry);
  return value === '' || value === false;
}

/** A field's label as plain text. */
export function plainLabel({ type, label, name }: FormField, t: Translate): string {
  const text = labelText(label, t);
  return (type === 'checkbox' ? plainText(text) : text) || name;
}

function readableValue(entry: Entry, locale: string): string {
  const { field, control } = entry;
  const value = String(valueOf(entry));
  if (field.type === 'checkbox') return '✓';
  if (field.type === 'date') return formatDate(value, locale);
  if (field.type === 'time') return formatTime(value, locale);
  // Groups of Arabic digits run right to left even in an isolate, unless a mark parts them.
  if (field.type === 'tel') return value.replace(/(?<![٠-٩])(?=[٠-٩])/g, '\u200e');
  return field.options?.find((option) => option.value === control.value)?.label ?? value;
}

/** What the visitor's own message says: a line for each filled field, with dots for the `hidden`. */
export function summaryOf(
  entries: readonly Entry[],
  { t, locale }: RenderContext,
  hidden: readonly Entry[] = [],
): string {
  const lines = entries
    .filter((entry) => !isEmpty(entry))
    .map(
      (entry) =>
        [
          plainLabel(entry.field, t),
          hidden.includes(entry) ? MASK : readableValue(entry, locale),
        ] as const,
    );
  // The lines share one bubble, and so one direction.
  const whole = lines.join();
  return lines.map(([label, value]) => labelled(label, value, whole)).join('\n');
}
