import type { Fact } from '../../model/blocks.js';
import type { RenderContext } from '../render-context.js';
import { isolate } from '../strings/bidi.js';
import { labelText } from '../strings/translate.js';

/** A code that ISO 4217 does not know, such as `BTC`, `R$` or `points`, follows the number. */
export function formatMoney(amount: number, currency: string | undefined, locale: string): string {
  const code = currency?.trim().toUpperCase() ?? '';
  if (Intl.supportedValuesOf('currency').includes(code)) {
    const format = new Intl.NumberFormat(locale, { style: 'currency', currency: code });
    // In Arabic the sign of `UK£` would otherwise move to the far side of the number.
    return format
      .formatToParts(amount)
      .map(({ type, value }) =>
        type === 'currency' ? isolate(value, format.format(amount)) : value,
      )
      .join('');
  }
  const minimumFractionDigits = Number.isInteger(amount) ? 0 : 2;
  const number = amount.toLocaleString(locale, { minimumFractionDigits, maximumFractionDigits: 8 });
  return code ? `${number}\u00a0${isolate(currency?.trim() ?? '', number)}` : number;
}

/**
 * An instant is shown in the visitor's time zone. A day, or a time without an offset, is shown as
 * written wherever the visitor is. Text that is no ISO 8601 date comes back unchanged.
 */
export function formatDate(
  iso: string,
  locale: string,
  dayStyle: Intl.DateTimeFormatOptions = { year: 'numeric', month: 'short', day: 'numeric' },
): string {
  const [, day, time, offset] =
    /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d[\d:.]*)(Z|[+-]\d\d:?\d\d)?)?$/i.exec(iso.trim()) ?? [];
  const date = new Date(`${day}T${time ?? '00:00'}${offset?.toUpperCase() ?? 'Z'}`);
  if (!day || Number.isNaN(date.getTime())) return iso;
  return date.toLocaleString(locale, {
    ...dayStyle,
    ...(time && { hour: 'numeric', minute: '2-digit' }),
    timeZone: offset ? undefined : 'UTC',
  });
}

/** A time of day such as `14:30`, on the visitor's kind of clock. */
export function formatTime(time: string, locale: string): string {
  const timeStyle = /^\d\d:\d\d:(?!00)/.test(time) ? 'medium' : 'short';
  return new Date(`2000-01-01T${time}Z`).toLocaleTimeString(locale, { timeStyle, timeZone: 'UTC' });
}

/** `2027-03-01`, in the visitor's time zone. */
export function localDay(date: Date): string {
  return new Date(date.getTime() - date.getTimezoneOffset() * 60_000).toISOString().slice(0, 10);
}

export function formatBytes(bytes: number, locale: string): string {
  const units = ['byte', 'kilobyte', 'megabyte', 'gigabyte'];
  // What would round up to 1,000 of a unit is one of the next.
  const power = [999.5, 999.5e3, 999.5e6].filter((limit) => bytes >= limit).length;
  const size = bytes / 1000 ** power;
  return size.toLocaleString(locale, {
    style: 'unit',
    unit: units[power],
    unitDisplay: power ? 'short' : 'long',
    maximumFractionDigits: size < 10 ? 1 : 0,
  });
}

/** Minutes and seconds, as on a player. */
export function formatClock(seconds: number, locale: string): string {
  const minutes = Math.floor(seconds / 60).toLocaleString(locale);
  const rest = Math.floor(seconds % 60).toLocaleString(locale, { minimumIntegerDigits: 2 });
  return `${minutes}:${rest}`;
}

/** The count goes before the title: beside the price, it would read as a factor still to be applied. */
export function itemTitle(title: string, quantity: number | undefined, locale: string): string {
  if (quantity === undefined || quantity === 1) return title;
  const count = quantity.toLocaleString(locale);
  return `${count}\u00a0× ${isolate(title, count)}`;
}

function isDate(value: Fact['value']): value is { readonly date: string } {
  return typeof value === 'object' && 'date' in value;
}

export function factText(
  value: Fact['value'],
  { t, locale }: Pick<RenderContext, 't' | 'locale'>,
): string {
  return isDate(value) ? formatDate(value.date, locale) : labelText(value, t);
}

/** A flight's times stay in the airport's time zone, wherever the passenger is. */
export function inAirportTime({ label, value }: Fact, locale: string): Fact {
  if (!isDate(value)) return { label, value };
  const local = value.date.replace(/(:\d\d(?:\.\d+)?)[+-]\d\d:?\d\d$/, '$1');
  return { label, value: formatDate(local, locale, { month: 'short', day: 'numeric' }) };
}

/** "Name: Ana", or "How many? 2" after a label that ends in a mark of its own. */
export function labelled(label: string, value: string, surroundingText = ''): string {
  const name = label.trim();
  const colon = /[\p{Sentence_Terminal}:：…]$/u.test(name) ? '' : ':';
  return name ? `${name}${colon} ${isolate(value, name + surroundingText)}` : value;
}
