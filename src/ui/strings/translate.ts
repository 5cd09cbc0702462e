import type { Label } from '../../model/terms.js';
import { isolate, withDirectionOf } from './bidi.js';
import { coreStrings } from './en-core.js';
import type { Strings } from './en.js';

export type Translate = (key: keyof Strings, values?: Record<string, string | number>) => string;

let english: Partial<Strings> = coreStrings;

/** Fetches the English of the features that load on first use. A translation comes whole. */
export async function loadFeatureStrings(): Promise<void> {
  if (english === coreStrings) english = (await import('./en.js')).en;
}

/** Waits for a feature's code and, beside it, for its words. */
export async function withStrings<Module>(loading: Promise<Module>): Promise<Module> {
  const [module] = await Promise.all([loading, loadFeatureStrings()]);
  return module;
}

/** Fills `{blanks}`. Numbers are written as the locale writes them, and text keeps its direction. */
export function translator(strings: Partial<Strings>, locale: string): Translate {
  return (key, values = {}) => {
    const sentence = strings[key] ?? english[key] ?? key;
    const filled = sentence.replace(/{(\w+)}/g, (_, name: string) =>
      isolate((values[name] ?? '').toLocaleString(locale), sentence),
    );
    return withDirectionOf(sentence, filled);
  };
}

export function labelText(label: Label, t: Translate): string {
  return typeof label === 'string' ? label : t(label.term, { name: label.name ?? '' });
}
