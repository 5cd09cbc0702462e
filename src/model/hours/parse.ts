// Reads opening hours as people type them: `Mon-Fri 9am-5pm, Sat 10-14; closed Dec 25`.

/** Minutes after midnight. The end of one that runs past midnight is above `DAY_MINUTES`. */
export type TimeRange = readonly [start: number, end: number];

/** Its ends are numbers of the form YYYYMMDD, or MMDD for dates that come back each year. */
export interface DateRange {
  readonly first: number;
  readonly last: number;
}

export interface Hours {
  /** From Sunday. */
  readonly week: readonly (readonly TimeRange[])[];
  /** These take the place of the week's hours, and the later one wins. */
  readonly dates: readonly (DateRange & { readonly times: readonly TimeRange[] })[];
}

const DAY_MINUTES = 1440;
const NOON = 720;
const MOST_CHARS = 5000;

/** Days, and what holds on them. `times` is empty for "closed", and unset until either is read. */
interface Rule {
  weekdays: number[];
  dates: DateRange[];
  times?: TimeRange[];
}

type Token = Partial<Rule>;

const dayNames = 'sunday monday tuesday wednesday thursday friday saturday'.split(' ');
const monthNames =
  'january february march april may june july august september october november december'.split(
    ' ',
  );
const everyDay = [0, 1, 2, 3, 4, 5, 6];

const TO = String.raw`\s*(?:-+|\.\.+|~|to|through|thru|until|till)\s*`;
const DAY = String.raw`(su|mo|tu|we|th|fr|sa)([a-z]*)\.?`;
const MONTH = String.raw`((?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*)\.?`;
const NTH = String.raw`(\d\d?)(?:st|nd|rd|th)?(?![\d:]|\s*[ap]\.?m\b)`;
const YEAR = String.raw`(?:,?\s+(20[2-9]\d)(?![\d:]|${TO}\d{4}))?`;
const ISO = String.raw`(\d{4})-(\d\d?)-(\d\d?)`;
const TIME = String.raw`(noon|midday|midnight|\d{3,4}|\d\d?(?:[:.h]\d\d(?::00)?)?)\s*(?:([ap])(?:\.?m\.?)?(?![a-z])|h(?:rs)?\b)?`;

function fail(why: string): never {
  throw new Error(why);
}

function weekdayOf(start = '', rest = ''): number {
  const word = start + rest;
  const day = dayNames.findIndex((name) => `${name}s`.startsWith(word.replace(/^weds/, 'wed')));
  return day < 0 ? fail(`"${word}" is not a day`) : day;
}

function monthOf(word = ''): number {
  return (
    monthNames.findIndex((name) => name.startsWith(word)) + 1 || fail(`"${word}" is not a month`)
  );
}

/** A range may run over the weekend, as in `Fri-Mon`. */
const weekdaysFrom = (first: number, last: number): number[] =>
  everyDay.slice(0, ((last - first + 7) % 7) + 1).map((step) => (first + step) % 7);

function dateOf(year: string | undefined, month: number, day: string | undefined): number {
  // Without a year, a leap year admits 29 February.
  const date = new Date(Date.UTC(Number(year ?? 2000), month - 1, Number(day)));
  if (date.getUTCMonth() !== month - 1) fail('there is no such date');
  return Number(year ?? 0) * 10_000 + month * 100 + Number(day);
}

/** A year at one end counts for both, and the range may cross New Year. */
function datesFrom(first: number, last: number): Token {
  const yearOf = (date: number): number => date - (date % 10_000);
  const newYear = last % 10_000 < first % 10_000 ? 10_000 : 0;
  if (!yearOf(first) && yearOf(last)) first += yearOf(last) - newYear;
  if (yearOf(first) && !yearOf(last)) last += yearOf(first) + newYear;
  if (yearOf(first) && last < first) fail('the dates end before they start');
  return { dates: [{ first, last }] };
}

function minutesOf(time: string, half?: string): number {
  if (/^[a-z]/.test(time)) return time === 'midnight' ? 0 : NOON;
  const [, hour, minute = 0] = /^(\d\d?)[:.h]?(\d\d)?(?::00)?$/.exec(time) ?? [];
  const minutes = Number(hour) * 60 + Number(minute);
  if (Number(minute) > 59 || minutes > DAY_MINUTES || (half && Number(hour) > 12))
    fail(`"${time}" is not a time`);
  return half ? (minutes % NOON) + (half === 'p' ? NOON : 0) : minutes;
}

/** `earlier` is the range before it on the same days, which makes `9-12, 1-5` an afternoon. */
function timesFrom([from = '', fromHalf, to = '', toHalf]: Groups, earlier?: TimeRange): Token {
  let start = minutesOf(from, fromHalf);
  let end = minutesOf(to, toHalf);
  // A zero in front marks the 24-hour clock.
  const startMayBePm = !fromHalf && /^[1-9]/.test(from) && start < NOON;
  const endMayBePm = !toHalf && /^[1-9]/.test(to) && end <= NOON;
  if (startMayBePm && toHalf === 'p' && start + NOON < end) start += NOON;
  else if (startMayBePm && endMayBePm && earlier && start < earlier[1]) start += NOON;
  else if (startMayBePm && endMayBePm && start < 300) fail('add am or pm, or write 24-hour times');
  // `9-5` ends in the afternoon, and `22-6` on the next morning.
  const isTwelveHour = start < NOON + 60 || fromHalf || startMayBePm;
  if (endMayBePm && isTwelveHour && end <= start && end + NOON > start) end += NOON;
  if (end === DAY_MINUTES - 1) end++;
  start %= DAY_MINUTES;
  return { times: [[start, end > start ? end : end + DAY_MINUTES]] };
}

type Groups = (string | undefined)[];

/** The first that matches wins. */
const tokenTable: [string, (groups: Groups, rule: Rule) => Token][] = [
  [String.raw`[\s,:&+.()]+|(?:and|from|on|open)\b|-(?=\s)`, () => ({})],
  [String.raw`(?:closed|off)\b`, () => ({ times: [] })],
  [String.raw`24[/x]7|always\b`, () => ({ weekdays: everyDay, times: [[0, DAY_MINUTES]] })],
  [String.raw`(?:all day|24\s*(?:hours|hrs|h))\b`, () => ({ times: [[0, DAY_MINUTES]] })],
  [String.raw`(?:daily|every\s?day)\b`, () => ({ weekdays: everyDay })],
  [String.raw`weekdays?\b`, () => ({ weekdays: weekdaysFrom(1, 5) })],
  [String.raw`weekends?\b`, () => ({ weekdays: [6, 0] })],
  [String.raw`m-f\b`, () => ({ weekdays: weekdaysFrom(1, 5) })],
  [
    `${ISO}(?:(?:${TO}|/)${ISO})?`,
    ([year, month, day, lastYear = year, lastMonth = month, lastDay = day]) =>
      datesFrom(dateOf(year, Number(month), day), dateOf(lastYear, Number(lastMonth), lastDay)),
  ],
  [
    `${MONTH}\\s*${NTH}${YEAR}(?:${TO}(?:${MONTH}\\s*)?${NTH}(?!${TO})${YEAR})?`,
    ([month, day, year, lastMonth = month, lastDay = day, lastYear]) =>
      datesFrom(dateOf(year, monthOf(month), day), dateOf(lastYear, monthOf(lastMonth), lastDay)),
  ],
  [
    `(?:${NTH}(?:\\s*${MONTH}${YEAR})?${TO})?${NTH}\\s*${MONTH}${YEAR}`,
    ([day, month, year, lastDay, lastMonth, lastYear]) =>
      datesFrom(
        dateOf(year, monthOf(month ?? lastMonth), day ?? lastDay),
        dateOf(lastYear, monthOf(lastMonth), lastDay),
      ),
  ],
  [`${TIME}${TO}${TIME}(?![\\d-])`, (groups, rule) => timesFrom(groups, rule.times?.at(-1))],
  [
    `${DAY}(?:${TO}${DAY}|/)?`,
    ([start, rest, lastStart = start, lastRest = rest]) => ({
      weekdays: weekdaysFrom(weekdayOf(start, rest), weekdayOf(lastStart, lastRest)),
    }),
  ],
];
const tokens = tokenTable.map(([source, read]) => [new RegExp(`^(?:${source})`), read] as const);

function readToken(text: string, rule: Rule): [Token, number] {
  for (const [pattern, read] of tokens) {
    const match = pattern.exec(text);
    if (match) return [read(match.slice(1), rule), match[0].length];
  }
  return fail(`"${/^[^\s,]+/.exec(text)?.[0]}" is not a day, a date or a range of times`);
}

const hasDays = ({ weekdays, dates }: Token): boolean => !!weekdays?.length || !!dates?.length;

/** Moves a rule's last days into a new rule, unless they are all that it has. */
function takeBack(rule: Rule, { weekdays = [], dates = [] }: Token): Rule | undefined {
  if (rule.weekdays.length + rule.dates.length === weekdays.length + dates.length) return undefined;
  return {
    weekdays: rule.weekdays.splice(rule.weekdays.length - weekdays.length),
    dates: rule.dates.splice(rule.dates.length - dates.length),
  };
}

/**
 * A rule is days then times, or times then days. Once it has both, a token of the kind that it
 * began with starts the next rule.
 */
function readPart(part: string): Rule[] {
  let rule: Rule = { weekdays: [], dates: [] };
  const rules = [rule];
  /** The last token, if it had days and no times. */
  let lastDays: Token | undefined;
  for (let rest = part; rest;) {
    const [token, length] = readToken(rest, rule);
    rest = rest.slice(length);
    const isDays = hasDays(token);
    if (!isDays && !token.times) continue;
    const isWhole = hasDays(rule) && rule.times;
    const contradicts = token.times && rule.times && !token.times.length !== !rule.times.length;
    if ((isWhole && isDays !== !!lastDays) || contradicts) {
      // In "closed Sun, Sat 10-14" the times belong to the day just before them.
      const moved = contradicts && !isDays && lastDays ? takeBack(rule, lastDays) : undefined;
      rules.push((rule = moved ?? { weekdays: [], dates: [] }));
    }
    rule.weekdays.push(...(token.weekdays ?? []));
    rule.dates.push(...(token.dates ?? []));
    if (token.times) rule.times = [...(rule.times ?? []), ...token.times];
    lastDays = isDays && !token.times ? token : undefined;
  }
  for (const each of rules) {
    if (!each.times) fail('it has days without times, or without "closed"');
    if (hasDays(each)) continue;
    if (rules.length > 1 || !each.times.length) fail('it does not say which days are meant');
    each.weekdays = everyDay;
  }
  return rules;
}

/** Times that overlap a day's earlier ones replace them, as does "closed". Others are added. */
export function combine(
  earlier: readonly TimeRange[],
  later: readonly TimeRange[],
): readonly TimeRange[] {
  const overlaps = later.some(([start, end]) =>
    earlier.some(([from, to]) => start < to && from < end),
  );
  return overlaps || !later.length ? later : [...earlier, ...later];
}

/** Throws an error that quotes the first part which cannot be read, and says why. */
export function parseHours(text: string): Hours {
  if (text.length > MOST_CHARS) fail(`it is longer than ${MOST_CHARS} characters`);
  const parts = text.split(/[;|\r\n]/).map((part) => part.trim());
  const rules = parts.filter(Boolean).flatMap((part) => {
    try {
      const plain = part.normalize('NFKC').toLowerCase();
      return readPart(plain.replace(/[\p{Pd}\u2212]/gu, '-').replace(/\s+/g, ' '));
    } catch (error) {
      return fail(`cannot read "${part}": ${(error as Error).message}`);
    }
  });
  if (!rules.some(({ times }) => times?.length)) fail('it names no time at which people answer');
  return {
    week: everyDay.map((day) =>
      rules
        .filter(({ weekdays }) => weekdays.includes(day))
        .reduce<readonly TimeRange[]>((all, { times = [] }) => combine(all, times), []),
    ),
    dates: rules.flatMap(({ dates, times = [] }) => dates.map((range) => ({ ...range, times }))),
  };
}
