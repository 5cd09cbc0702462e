import type { Strings } from './en.js';

/** By language, with the script where a language has several. */
export const locales: Record<string, () => Promise<{ default: Strings }>> = {
  ar: () => import('./locales/ar.js'),
  de: () => import('./locales/de.js'),
  es: () => import('./locales/es.js'),
  fr: () => import('./locales/fr.js'),
  he: () => import('./locales/he.js'),
  hi: () => import('./locales/hi.js'),
  it: () => import('./locales/it.js'),
  ja: () => import('./locales/ja.js'),
  ko: () => import('./locales/ko.js'),
  nl: () => import('./locales/nl.js'),
  pl: () => import('./locales/pl.js'),
  pt: () => import('./locales/pt.js'),
  tr: () => import('./locales/tr.js'),
  uk: () => import('./locales/uk.js'),
  'zh-Hans': () => import('./locales/zh-hans.js'),
};

/** The strings for a language tag such as `pt-BR`, or `undefined` when there are none. */
export async function loadLocale(tag: string): Promise<Strings | undefined> {
  const { language, script } = new Intl.Locale(tag).maximize();
  return (await (locales[`${language}-${script}`] ?? locales[language])?.())?.default;
}
