import type { Strings } from './en.js';

const locales: Record<string, () => Promise<{ default: Strings }>> = {};

/** The strings for a language tag such as `pt-BR`, or `undefined` when there are none. */
export async function loadLocale(tag: string): Promise<Strings | undefined> {
  const { language, script } = new Intl.Locale(tag).maximize();
  return (await (locales[`${language}-${script}`] ?? locales[language])?.())?.default;
}
