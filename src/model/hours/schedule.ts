// Hours follow the clock on the wall. A "wall time" is what that clock reads, counted as if in UTC.
import { combine, parseHours, type DateRange, type Hours, type TimeRange } from './parse.js';

export const MINUTE_MS = 60_000;
export const DAY_MS = 86_400_000;
/** A date that comes back each year is found within this many days. */
const DAYS_AHEAD = 370;

function includes({ first, last }: DateRange, date: number): boolean {
  const day = first < 10_000 ? date % 10_000 : date;
  return first <= last ? first <= day && day <= last : first <= day || day <= last;
}

function clockIn(timeZone: string | undefined): Intl.DateTimeFormat {
  try {
    return new Intl.DateTimeFormat('en-US', {
      timeZone: timeZone?.replace(/ /g, '_'),
      hourCycle: 'h23',
      year: 'numeric',
      month: 'numeric',
      day: 'numeric',
      hour: 'numeric',
      minute: 'numeric',
    });
  } catch {
    throw new Error(`time-zone="${timeZone}" is not a zone such as Europe/London`);
  }
}

/** Opening hours in a time zone. */
export class Schedule {
  readonly #hours: Hours;
  readonly #clock: Intl.DateTimeFormat;

  /** Without a zone it is the visitor's. Throws an error that names what cannot be read. */
  constructor(hours: string, timeZone?: string) {
    this.#hours = parseHours(hours);
    this.#clock = clockIn(timeZone);
  }

  /** The first open minute from that of `now` on, or `undefined` when there is none for a year. */
  nextOpen(now: number): number | undefined {
    let from = now - (now % MINUTE_MS);
    while (from < now + DAYS_AHEAD * DAY_MS) {
      const offset = this.#offsetAt(from);
      const to = this.#endOfOffset(from, offset);
      const open = this.#firstOpen(from + offset) - offset;
      if (open < to) return open;
      from = to;
    }
    return undefined;
  }

  #offsetAt(time: number): number {
    const parts = this.#clock.formatToParts(time);
    const part = (name: string): number => Number(parts.find(({ type }) => type === name)?.value);
    const wall = Date.UTC(
      part('year'),
      part('month') - 1,
      part('day'),
      part('hour'),
      part('minute'),
    );
    return wall - time;
  }

  /** A day after `from`, or the minute at which the clocks change before that. */
  #endOfOffset(from: number, offset: number): number {
    let to = from + DAY_MS;
    if (this.#offsetAt(to) === offset) return to;
    while (to - from > MINUTE_MS) {
      const middle = from + Math.floor((to - from) / MINUTE_MS / 2) * MINUTE_MS;
      if (this.#offsetAt(middle) === offset) from = middle;
      else to = middle;
    }
    return to;
  }

  /** The first open wall time from `wall` on, up to the end of the next day. Else `Infinity`. */
  #firstOpen(wall: number): number {
    const today = wall - (wall % DAY_MS);
    const starts = [today - DAY_MS, today, today + DAY_MS].flatMap((midnight) =>
      this.#timesOn(new Date(midnight))
        .filter(([, end]) => midnight + end * MINUTE_MS > wall)
        .map(([start]) => Math.max(wall, midnight + start * MINUTE_MS)),
    );
    return Math.min(...starts);
  }

  #timesOn(day: Date): readonly TimeRange[] {
    const { week, dates } = this.#hours;
    const date = day.getUTCFullYear() * 10_000 + (day.getUTCMonth() + 1) * 100 + day.getUTCDate();
    const own = dates.filter((range) => includes(range, date)).map(({ times }) => times);
    return own.length ? own.reduce(combine) : (week[day.getUTCDay()] ?? []);
  }
}
