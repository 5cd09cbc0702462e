import { en, type Strings } from '../ui/strings/en.js';
import type { Settings } from './settings.js';

/** The owner's `strings`, without those that the widget does not know. */
export function ownStrings(settings: Settings): Partial<Strings> {
  const entries = Object.entries(settings.get('strings')).filter(([key, text]) => {
    const known = Object.hasOwn(en, key) && typeof text === 'string';
    if (!known) settings.complain(`strings.${key} is ignored; expected a known key and text`);
    return known;
  });
  return Object.fromEntries(entries);
}
