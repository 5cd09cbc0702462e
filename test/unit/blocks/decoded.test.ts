import { describe, expect, it } from 'vitest';
import { showInterrupts } from '../../../src/dialects/ag-ui/interrupts.js';
import { Field } from '../../../src/dialects/field.js';
import { sample } from '../../support/samples.js';
import { read } from '../platforms/wire.js';

// What the dialects must tell the blocks, for these to be drawn right.

describe('the range of a field', () => {
  function rangeOf(field) {
    const form = { fields: [{ name: 'a', ...field }] };
    const { blocks, problems } = read({ type: 'form', attributes: { form } });
    const { min, max, step } = blocks[0].fields[0];
    return [min, max, step, ...problems.map((problem) => problem.replace(/^.*\]\./, ''))];
  }
  const none = undefined;

  it.each([
    [{ type: 'number', min: 0, max: '20', step: '0.5' }, ['0', '20', 0.5]],
    [{ type: 'number', step: 'any' }, [none, none, none]],
    [{ type: 'date', min: 'Today', max: 'today + 30' }, ['today', 'today+30', none]],
    [{ type: 'date', min: '2027-03-01T10:00:00Z', step: 7 }, ['2027-03-01', none, 7]],
    [{ type: 'time', min: '22:00', max: '6:30', step: 900 }, ['22:00', '06:30', 900]],
  ])('is read from %o', (field, range) => expect(rangeOf(field)).toEqual(range));

  it.each([
    [{ type: 'number', min: 5, max: 1 }, /^max: less than min/],
    [{ type: 'date', min: 'today+10', max: 'today+9' }, /^max: less than min/],
    [{ type: 'number', step: 0 }, /^step: not above 0/],
    [{ type: 'date', min: '2027-02-30' }, /^min: not a day/],
    [{ type: 'date', max: 'tomorrow' }, /^max: not a day/],
    [{ type: 'time', min: '25:00' }, /^min: not a time/],
    [{ type: 'text', max: 5 }, /^max: only for a number/],
  ])('is ignored, with a problem, in %o', (field, problem) => {
    expect(rangeOf(field)).toEqual([none, none, none, expect.stringMatching(problem)]);
  });

  it.each([
    [
      { type: 'integer', minimum: 1, maximum: 9 },
      { min: '1', max: '9', step: 1 },
    ],
    [
      { type: 'integer', exclusiveMinimum: 0, exclusiveMaximum: 9 },
      { min: '1', max: '8' },
    ],
    [
      { type: 'integer', minimum: 3, multipleOf: 5 },
      { min: '5', step: 5 },
    ],
    [
      { type: 'number', maximum: 0.3, multipleOf: 0.1 },
      { max: '0.3', step: 0.1 },
    ],
    [
      { type: 'number', minimum: -1.5 },
      { min: '-1.5', step: undefined },
    ],
    [{ type: 'string', format: 'email' }, { type: 'email' }],
  ])('is read from the JSON Schema %o', (schema, field) => {
    const blocks = [];
    const writer = { endText() {}, text() {}, block: (block) => blocks.push(block) };
    showInterrupts([new Field({ responseSchema: { properties: { a: schema } } })], writer);
    expect(blocks[0].fields[0]).toMatchObject(field);
  });
});

describe('the rows of a keyboard', () => {
  const rowsOf = ({ buttons }) =>
    buttons.map(({ label, startsRow }) => (startsRow ? `|${label}` : label)).join(',');

  it('are kept from Telegram, with the blank keys of a six-week calendar', () => {
    const key = (text) => ({ text, callback_data: 'x' });
    const week = [...' 234567'];
    const rows = [['May'], ...Array(7).fill(week), ['<', '>']];
    const calendar = read({
      text: 'When?',
      reply_markup: { inline_keyboard: rows.map((row) => row.map(key)) },
    });
    expect(calendar.problems).toEqual([]);
    expect(rowsOf(calendar)).toBe(rows.map((row) => `|${row}`).join(','));
  });

  it('are kept when a row loses its first key', () => {
    const keyboard = [['a'], [{ text: 'Phone', request_contact: true }, 'b', 'c']];
    expect(rowsOf(read({ text: '?', reply_markup: { keyboard } }))).toBe('|a,|b,c');
  });

  it('follow the widths of Viber’s tiles', () => {
    const tile = (Columns, at) => ({ Columns, Text: `${at}`, ActionBody: 'x' });
    const keyboard = (...widths) => read({ keyboard: { Buttons: widths.map(tile) } });
    expect(rowsOf(keyboard(3, 3, 2, 2, 4, undefined))).toBe('|0,1,|2,3,|4,|5');
    expect(rowsOf(keyboard(undefined, undefined))).toBe('0,1');
  });
});

describe('words that a format implies', () => {
  const valueOf = (blocks, term) =>
    blocks.flatMap((block) => block.facts ?? []).find(({ label }) => label.term === term).value;

  it.each([
    ['ClosedAttendant', { term: 'statusClosed' }],
    ['waiting', { term: 'statusWaiting' }],
    ['on hold', 'On hold'],
  ])('leave the status %s to the interface, if it is a known one', (status, value) => {
    const { blocks } = read({ type: 'application/vnd.iris.ticket+json', content: { status } });
    expect(valueOf(blocks, 'status')).toEqual(value);
  });

  it('leave the class of a pass to the interface', () => {
    const json = JSON.stringify(sample('lime', 'Boarding pass'));
    const { blocks } = read(JSON.parse(json.replace(/("travel_class":)"\w+"/, '$1"FIRST_CLASS"')));
    expect(valueOf(blocks, 'cabin')).toEqual({ term: 'firstClass' });
  });

  it('leave Corezoid’s exit to the interface, unless the owner names it', () => {
    const facebook = { type: 'quick_replies', items: [{ title: '{{n}}' }] };
    const task = { attachment: { facebook }, items: [{ n: 1 }] };
    expect(read(task).buttons.at(-1).term).toBe('exit');
    const named = read({ ...task, localization: { exit: { en: 'Leave' } } }).buttons.at(-1);
    expect([named.label, named.term]).toEqual(['🚪 Leave', undefined]);
  });
});

it('a consent box takes its links in HTML too', () => {
  const label = `I accept the <a target="_blank" href='/terms?a=1'>terms</a>`;
  const form = { fields: [{ name: 'ok', type: 'checkbox', label }] };
  const [{ fields }] = read({ type: 'form', attributes: { form } }).blocks;
  expect(fields[0].label).toBe('I accept the [terms](</terms?a=1>)');
});

it('Messenger’s offer of an email address leaves other text possible', () => {
  const message = { text: 'Your email?', quick_replies: [{ content_type: 'user_email' }] };
  expect(read({ message }).input).toMatchObject({ expects: 'email', optional: true });
});

it('Apple’s list needs a pick, and its words stay words', () => {
  const items = [{ title: '*Large* [pot]' }];
  const [form] = read({ listPicker: { sections: [{ multipleSelection: true, items }] } }).blocks;
  expect(form).toMatchObject({ requireOne: true, fields: [{ label: '\\*Large\\* \\[pot]' }] });
});
