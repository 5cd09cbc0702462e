const formats = new Map<string, Intl.DateTimeFormat>();

/** Making a format is slow, and using one is quick. */
function format(time: number, locale: string, options: Intl.DateTimeFormatOptions): string {
  const key = locale + JSON.stringify(options);
  const made = formats.get(key) ?? new Intl.DateTimeFormat(locale, options);
  formats.set(key, made);
  return made.format(time);
}

/** Midnight before `time`, where the visitor is. */
export const dayOf = (time: number): number => new Date(time).setHours(0, 0, 0, 0);

export const clockTime = (time: number, locale: string): string =>
  format(time, locale, { timeStyle: 'short' });

export function dayName(time: number, locale: string): string {
  const daysAgo = Math.round((dayOf(Date.now()) - dayOf(time)) / 86_400_000);
  return daysAgo === 0 || daysAgo === 1
    ? new Intl.RelativeTimeFormat(locale, { numeric: 'auto' }).format(-daysAgo, 'day')
    : format(time, locale, { dateStyle: 'long' });
}
