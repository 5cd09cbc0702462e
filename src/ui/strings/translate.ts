import type { Label } from '../../model/terms.js';
import { isolate } from './bidi.js';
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

/** Fills `{blanks}`. Numbers are written as the locale writes them, and text keeps its direction. */
export function translator(strings: Partial<Strings>, locale: string): Translate {
  return (key, values = {}) => {
    const sentence = strings[key] ?? english[key] ?? key;
    return sentence.replace(/{(\w+)}/g, (_, name: string) =>
      isolate((values[name] ?? '').toLocaleString(locale), sentence),
    );
  };
}

export function labelText(label: Label, t: Translate): string {
  return typeof label === 'string' ? label : t(label.term, { name: label.name ?? '' });
}
