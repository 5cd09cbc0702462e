import type { FormField } from '../../model/blocks.js';
import type { Field } from '../field.js';

type Range = Pick<FormField, 'min' | 'max' | 'step'>;

function readNumber(field: Field): string | undefined {
  return field.number()?.toString();
}

function readDay(field: Field): string | undefined {
  const text = field.word()?.replaceAll(' ', '');
  if (!text || /^today([+-]\d{1,5})?$/.test(text)) return text;
  const day = /^\d{4}-\d\d-\d\d/.exec(text)?.[0];
  // `Date` turns 30 February into a day in March.
  return day && (new Date(day).toJSON() as string | null)?.startsWith(day)
    ? day
    : field.report('not a day such as 2027-03-01, today or today+7, so it is ignored');
}

function readTime(field: Field): string | undefined {
  const text = field.word()?.replace(/^\d:/, '0$&');
  return !text || /^([01]\d|2[0-3])(:[0-5]\d){1,2}$/.test(text)
    ? text
    : field.report('not a time such as 09:30, so it is ignored');
}

function readStep(field: Field): number | undefined {
  const step = field.word() === 'any' ? undefined : field.number();
  return step === undefined || step > 0 ? step : field.report('not above 0, so it is ignored');
}

const boundReaders: Partial<Record<FormField['type'], (field: Field) => string | undefined>> = {
  number: readNumber,
  date: readDay,
  time: readTime,
};

/** A range that nothing fits would leave the visitor unable to send the form. */
function isEmpty(type: FormField['type'], min: string, max: string): boolean {
  if (type === 'number') return Number(min) > Number(max);
  // A range of times may run past midnight.
  if (type === 'time' || min.startsWith('today') !== max.startsWith('today')) return false;
  const offset = (day: string): number => Number(day.slice('today'.length));
  return min.startsWith('today') ? offset(min) > offset(max) : min > max;
}

/** The `min`, `max` and `step` of a form's field. */
export function readRange(item: Field, type: FormField['type'] = 'text'): Range {
  const readBound = boundReaders[type];
  if (!readBound) {
    const given = item.get('min', 'max', 'step');
    if (given.present) given.report('only for a number, a date or a time, so it is ignored');
    return {};
  }
  const [min, max] = [readBound(item.get('min')), readBound(item.get('max'))];
  const step = readStep(item.get('step'));
  if (min && max && isEmpty(type, min, max)) {
    item.get('max').report('less than min, so both are ignored');
    return { step };
  }
  return { min, max, step };
}
