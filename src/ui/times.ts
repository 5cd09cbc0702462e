const formats = new Map<string, unknown>();

/** Making a format is slow, and using one is quick. */
function cached<Format, Options>(
  Make: new (locale: string, options: Options) => Format,
  locale: string,
  options: Options,
): Format {
  const key = locale + JSON.stringify(options);
  if (!formats.has(key)) formats.set(key, new Make(locale, options));
  return formats.get(key) as Format;
}

/** Midnight before `time`, where the visitor is. */
const dayOf = (time: number): number => new Date(time).setHours(0, 0, 0, 0);

export const nextMidnight = (time: number): number => new Date(time).setHours(24, 0, 0, 0);

export const clockTime = (time: number, locale: string): string =>
  cached(Intl.DateTimeFormat, locale, { timeStyle: 'short' }).format(time);

export function dayName(time: number, locale: string): string {
  const daysAgo = Math.round((dayOf(Date.now()) - dayOf(time)) / 86_400_000);
  return daysAgo === 0 || daysAgo === 1
    ? cached(Intl.RelativeTimeFormat, locale, { numeric: 'auto' }).format(-daysAgo, 'day')
    : cached(Intl.DateTimeFormat, locale, { dateStyle: 'long' }).format(time);
}
