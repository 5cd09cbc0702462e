import { describe, expect, it } from 'vitest';
import { parseHours } from '../../../src/model/hours/parse.js';
import { Schedule } from '../../../src/model/hours/schedule.js';

const clock = (minutes: number) =>
  `${Math.floor(minutes / 60)}${minutes % 60 ? `:${minutes % 60}` : ''}`;
const written = (times) => times.map((range) => range.map(clock).join('-')).join() || 'x';
/** The hours from Sunday to Saturday, with x for a closed day. */
const week = (text: string) => parseHours(text).week.map(written).join(' ');
const office = 'x 9-17 9-17 9-17 9-17 9-17 x';

describe('hours as people type them', () => {
  it.each([
    'Mon-Fri 09:00-17:00',
    'mon-fri 9-17',
    'MON - FRI: 9 - 5',
    'Monday to Friday, 9am to 5pm',
    'Mondays through Fridays from 9 a.m. until 5 p.m.',
    'Mon–Fri 9:00\u202fAM – 5:00\u202fPM',
    'Mo-Fr 0900-1700',
    'M-F 9a-5p',
    'weekdays 9.00-17.00',
    'Mon.-Fri. 9h-17h',
    'Mon, Tues, Weds, Thurs & Fri 9-5pm',
    'Mon/Tue/Wed/Thu/Fri 9am-5',
    '9:00-5:00 Mon-Fri',
    '\ufeff Mon-Fri\t09:00:00-17:00:00;\r\nSat-Sun closed;\r\n',
    'Open daily 9-17; closed on weekends',
    'Mon-Fri 9-17, closed Sat and Sun',
    'Ｍｏｎ－Ｆｒｉ ９：００～１７：００',
  ])('%j is the office week', (text) => expect(week(text)).toBe(office));

  it.each([
    ['Mon-Fri 09:00-18:00; Sat 10:00-14:00', 'x 9-18 9-18 9-18 9-18 9-18 10-14'],
    ['Mon 9-17, Sat 10-2 Sun noon-4', '12-16 9-17 x x x x 10-14'],
    ['Mon 9-12, 1-5:30', 'x 9-12,13-17:30 x x x x x'],
    ['Mon 9-12; Mon 14-17', 'x 9-12,14-17 x x x x x'],
    ['Thu-Fri 9-17; Fri 9-13', 'x x x x 9-17 9-13 x'],
    ['Fri-Mon 22-6', '22-30 22-30 x x x 22-30 22-30'],
    ['Sat 9pm-2, Sun 6pm-midnight, Mon 1-5pm', '18-24 13-17 x x x x 21-26'],
    ['Sat 18-9, Sun 09:00-02:00, Mon 6pm-11', '9-26 18-23 x x x x 18-33'],
    ['Sun 00:00-23:59, Mon 24 hours, Tue 12am-12pm', '0-24 0-24 0-12 x x x x'],
    ['24/7, Sun off', 'x 0-24 0-24 0-24 0-24 0-24 0-24'],
    ['Mon-Fri 9-17, closed Sun, Sat 10-14', 'x 9-17 9-17 9-17 9-17 9-17 10-14'],
    ['8-20', '8-20 8-20 8-20 8-20 8-20 8-20 8-20'],
  ])('%j', (text, expected) => expect(week(text)).toBe(expected));

  it.each([
    ['closed Dec 25', '1225-1225 x'],
    ['25th December off', '1225-1225 x'],
    ['Dec 24-26, Jan 1 closed', '1224-1226 x 101-101 x'],
    ['closed 24-26 Dec 2027', '20271224-20271226 x'],
    ['Dec 24 - Jan 2, 2028 closed', '20271224-20280102 x'],
    ['24 Dec to 2 Jan closed', '1224-102 x'],
    ['2027-03-26..2027-03-29 closed', '20270326-20270329 x'],
    ['Dec 24 9-13', '1224-1224 9-13'],
    ['Dec 24 - 9am-1pm', '1224-1224 9-13'],
    ['2027-12-24 09:00-13:00', '20271224-20271224 9-13'],
  ])('the dates in %j', (text, expected) => {
    const { dates } = parseHours(`Mon-Fri 9-17; ${text}`);
    const read = dates.map(({ first, last, times }) => `${first}-${last} ${written(times)}`);
    expect(read.join(' ')).toBe(expected);
  });

  it.each([
    ['Frday 9-17', '"frday" is not a day'],
    ['Sat 9-25', '"25" is not a time'],
    ['Sat 9:75-12', '"9:75" is not a time'],
    ['Sat 2-6', 'add am or pm'],
    ['Sat', 'days without times'],
    ['Sat 9', '"9" is not a day, a date or a range of times'],
    ['closed 01/02', '"01/02" is not'],
    ['closed Feb 30', 'no such date'],
    ['Sat 9-12 CET', '"cet" is not'],
  ])('names the part %j', (part, why) => {
    const read = () => parseHours(`Mon 9-17; ${part}`);
    expect(read).toThrow(`cannot read "${part}"`);
    expect(read).toThrow(why);
  });

  it('refuses hours that never open, an endless text and an unknown zone', () => {
    expect(() => parseHours('closed Dec 25')).toThrow('no time');
    expect(() => parseHours('Mon 9-17;'.repeat(1000))).toThrow('longer than 5000');
    expect(() => new Schedule('9-17', 'London')).toThrow('time-zone="London"');
  });
});

describe('the next open minute', () => {
  it.each([
    ['Mon-Fri 9-17', 'europe/london', '2027-01-04T16:59', '2027-01-04T16:59'],
    ['Mon-Fri 9-17', 'Europe/London', '2027-01-04T17:00', '2027-01-05T09:00'],
    // Summer time begins over this weekend.
    ['Mon-Fri 9-17', 'Europe/London', '2027-03-26T17:00', '2027-03-29T08:00'],
    // The clocks skip 02:30, and go straight to 03:00.
    ['Sun 02:30-04:00', 'America/New York', '2027-03-14T00:00', '2027-03-14T07:00'],
    ['Fri 22-6', 'Asia/Kathmandu', '2027-01-09T00:14', '2027-01-09T00:14'],
    ['9-17; closed Dec 24 - Jan 2', 'UTC', '2027-12-23T18:00', '2028-01-03T09:00'],
    ['Dec 24 9-12; Dec 24 13-15', 'UTC', '2027-12-24T08:00', '2027-12-24T09:00'],
    ['2020-01-01 9-17', 'UTC', '2027-01-01T00:00', undefined],
  ])('of %j in %s from %s', (hours, zone, now, expected) => {
    expect(new Schedule(hours, zone).nextOpen(Date.parse(`${now}Z`))).toBe(
      expected && Date.parse(`${expected}Z`),
    );
  });

  it('is what watching the clock finds, around the changes of summer time', () => {
    const STEP_MS = 30 * 60_000;
    const days = ['Sun', 'Mon', 'Tue', 'Wed', 'Thu', 'Fri', 'Sat'];
    const changes = [
      ['Europe/Berlin', '2027-03-28T01:00Z'],
      ['Europe/Berlin', '2027-10-31T01:00Z'],
      ['America/Santiago', '2027-04-04T03:00Z'],
      ['America/New_York', '2027-11-07T06:00Z'],
      ['Australia/Lord_Howe', '2027-10-02T15:30Z'],
    ];
    let seed = 17;
    const random = (below: number) => (seed = (seed * 48_271) % 2_147_483_647) % below;
    const spellings = [
      (hour, minute) => `${String(hour).padStart(2, '0')}:${minute}`,
      (hour, minute) => `${hour % 12 || 12}.${minute} ${hour < 12 ? 'am' : 'PM'}`,
    ];
    for (const [timeZone, change] of changes) {
      const style = { weekday: 'short', hour: 'numeric', minute: 'numeric' } as const;
      const wall = new Intl.DateTimeFormat('en-GB', { ...style, timeZone });
      for (let run = 0; run < 40; run++) {
        // In half hours, and mostly in the night on which the clocks change.
        const [day, start, length] = [(6 + random(3)) % 7, (44 + random(14)) % 48, 1 + random(8)];
        const spell = (at) => spellings[run % 2](Math.floor(at / 2) % 24, at % 2 ? '30' : '00');
        const text = `${days[day]} ${spell(start)}-${spell(start + length)}`;
        const isOpen = (time: number) => {
          const [name, hour, minute] = wall.format(time).split(/\W+/);
          const at = days.indexOf(name) * 48 + Number(hour) * 2 + Number(minute) / 30;
          return (at - day * 48 - start + 336) % 336 < length;
        };
        const now = Date.parse(change) + (random(16) - 12) * STEP_MS;
        let expected = now;
        while (!isOpen(expected)) expected += STEP_MS;
        const found = new Schedule(text, timeZone).nextOpen(now);
        expect(found, `${text} in ${timeZone} from ${now}`).toBe(expected);
      }
    }
  });
});
