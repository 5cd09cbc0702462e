import type { Label } from '../../model/terms.js';
import { isolate, withDirectionOf } from './bidi.js';
import { en, type Strings } from './en.js';

export type Translate = (key: keyof Strings, values?: Record<string, string | number>) => string;

/** Fills `{blanks}`. Numbers are written as the locale writes them, and text keeps its direction. */
export function translator(strings: Partial<Strings>, locale: string): Translate {
  return (key, values = {}) => {
    const sentence = strings[key] ?? en[key] ?? key;
    const filled = sentence.replace(/{(\w+)}/g, (_, name: string) =>
      isolate((values[name] ?? '').toLocaleString(locale), sentence),
    );
    return withDirectionOf(sentence, filled);
  };
}

export function labelText(label: Label, t: Translate): string {
  return typeof label === 'string' ? label : t(label.term, { name: label.name ?? '' });
}
