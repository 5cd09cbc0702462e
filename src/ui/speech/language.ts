import { attempt } from '../../model/attempt.js';

/** The chat's language with a region, which speech services need: the visitor's own if they have one. */
export function speechLanguage(locale: string): string {
  const chat = new Intl.Locale(locale);
  const { language, script, region } = chat.maximize();
  const own = navigator.languages
    .map((tag) => attempt(() => new Intl.Locale(tag)))
    .find((one) => one?.region && one.language === language && one.maximize().script === script);
  const best = chat.region ?? own?.region ?? region;
  return best ? `${language}-${best}` : language;
}
