import type { Label } from '../../model/terms.js';
import type { Strings } from './en.js';

export type Translate = (key: keyof Strings, values?: Record<string, string | number>) => string;

/** Fills `{blanks}`. Numbers are written as the locale writes them. */
export function translator(strings: Strings, locale: string): Translate {
  return (key, values = {}) =>
    strings[key].replace(/{(\w+)}/g, (_, name: string) =>
      (values[name] ?? '').toLocaleString(locale),
    );
}

export function labelText(label: Label, t: Translate): string {
  return typeof label === 'string' ? label : t(label.term, { name: label.name ?? '' });
}
