import type { Label } from '../../model/terms.js';
import { coreStrings } from './en-core.js';
import type { Strings } from './en.js';

export type Translate = (key: keyof Strings, values?: Record<string, string | number>) => string;

let english: Partial<Strings> = coreStrings;

/** Fetches a lazy chunk together with the English that only such chunks say. */
export async function withStrings<Module>(loading: Promise<Module>): Promise<Module> {
  const [module, { en }] = await Promise.all([loading, import('./en.js')]);
  english = en;
  return module;
}

/** Fills `{blanks}`. Numbers are written as the locale writes them. */
export function translator(strings: Partial<Strings>, locale: string): Translate {
  return (key, values = {}) =>
    (strings[key] ?? english[key] ?? key).replace(/{(\w+)}/g, (_, name: string) =>
      (values[name] ?? '').toLocaleString(locale),
    );
}

export function labelText(label: Label, t: Translate): string {
  return typeof label === 'string' ? label : t(label.term, { name: label.name ?? '' });
}
