import { clockTime, dayName } from '../times.js';

const DAY_MS = 86_400_000;

const formats = new Map<string, Intl.DateTimeFormat>();

/** As short as a row needs it: the time today, then "yesterday", a weekday, and a date. */
export function rowTime(time: number, locale: string, now = Date.now()): string {
  const midnightBefore = (moment: number): number => new Date(moment).setHours(0, 0, 0, 0);
  const daysAgo = Math.round((midnightBefore(now) - midnightBefore(time)) / DAY_MS);
  if (daysAgo <= 0) return clockTime(time, locale);
  if (daysAgo === 1) return dayName(time, locale);
  const isThisYear = new Date(time).getFullYear() === new Date(now).getFullYear();
  const options: Intl.DateTimeFormatOptions =
    daysAgo < 7
      ? { weekday: 'short' }
      : { day: 'numeric', month: 'short', year: isThisYear ? undefined : 'numeric' };
  const key = locale + JSON.stringify(options);
  const format = formats.get(key) ?? new Intl.DateTimeFormat(locale, options);
  formats.set(key, format);
  return format.format(time);
}
