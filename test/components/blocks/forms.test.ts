import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { userEvent } from 'vitest/browser';
import type { FormField } from '../../../src/model/blocks.js';
import { everyBlock } from '../../support/every-block.js';
import { draftStore, stage } from './stage.js';

const [booking] = everyBlock.form;

async function form(fields: readonly FormField[] = booking.fields, settings = {}, more = {}) {
  const staged = await stage({ ...booking, fields, ...more }, settings);
  const control = (name: string) => staged.one<HTMLInputElement>(`[name="${name}"]`);
  const fill = (values: Record<string, string | boolean>) => {
    for (const [name, value] of Object.entries(values)) {
      Object.assign(control(name), typeof value === 'string' ? { value } : { checked: value });
      control(name).dispatchEvent(new Event('input', { bubbles: true }));
    }
    return staged.settled();
  };
  const submit = () => staged.one('.primary').click();
  const errors = () => staged.all('.form-error').map((error) => error.innerText);
  return { ...staged, control, fill, submit, errors };
}

describe('a form', () => {
  it('sends typed values and a summary, once, and keeps the focus', async () => {
    const { fill, one, say, root, words } = await form();
    await fill({
      userFullname: ' Ana ',
      plants: '2.5',
      day: '2027-03-01',
      room: 'k',
      agreed: true,
    });
    const button = one('.primary');
    button.click();
    button.click();
    expect(say).toHaveBeenCalledExactlyOnceWith(
      {
        kind: 'form',
        reply: booking.reply,
        values: {
          userFullname: 'Ana',
          mail: '',
          plants: 2.5,
          day: '2027-03-01',
          room: 'k',
          notes: '',
          agreed: true,
        },
        text: 'Name: Ana\nPlants: 2.5\nDay: Mar 1, 2027\nRoom: Kitchen\nI agree: ✓',
      },
      expect.objectContaining({ id: 'm' }),
    );
    expect(words()).toBe('Book a plant doctor Answered');
    expect(root.activeElement).toBe(one('.form-sent'));
  });

  it('shows errors in place, announces and focuses the first, and clears each as it is mended', async () => {
    const { fill, submit, errors, control, announce, say, root } = await form();
    await fill({ userFullname: '  ', mail: 'ana@' });
    expect(errors()).toEqual([]);
    submit();
    const [required, invalid] = ['This is required.', 'That doesn’t look right. Please check it.'];
    expect(errors()).toEqual([required, invalid, required]);
    expect(announce).toHaveBeenCalledExactlyOnceWith(`Name: ${required}`);
    expect(root.activeElement).toBe(control('userFullname'));
    const description = root.getElementById(control('mail').getAttribute('aria-describedby')!);
    expect([control('mail').ariaInvalid, description?.innerText]).toEqual(['true', invalid]);
    await fill({ userFullname: 'Ana', agreed: true });
    expect(errors()).toEqual([invalid]);
    expect(say).not.toHaveBeenCalled();
  });

  it('does not take half a number for an empty field', async () => {
    const { control, errors } = await form([{ name: 'n', type: 'number', label: 'N' }]);
    control('n').focus();
    await userEvent.keyboard('1e{Enter}');
    expect(errors()).toHaveLength(1);
  });

  it('applies a slow pattern with its own error, and ignores a broken one', async () => {
    const { fill, submit, errors } = await form([
      { name: 'slow', type: 'text', label: 'A', pattern: '^(a+)+$', error: 'Only a.' },
      { name: 'broken', type: 'text', label: 'B', pattern: '([' },
    ]);
    await fill({ slow: `${'a'.repeat(80)}!`, broken: 'b' });
    submit();
    expect(errors()).toEqual(['Only a.']);
  });

  it('asks for the right keyboard and autofill', async () => {
    const names = ['userFullname', 'userEmail', 'phone_number', 'Last name', 'plantName'];
    const { all } = await form(names.map((name) => ({ name, type: 'text', label: name })));
    expect(
      all<HTMLInputElement>('input').map((input) => `${input.autocomplete}/${input.inputMode}`),
    ).toEqual(['name/', 'email/email', 'tel/tel', 'family-name/', '/']);
  });

  it('takes any field name, and starts from the given values', async () => {
    const names = ['__proto__', 'submit', 'elements'];
    const { submit, say } = await form(
      names.map((name) => ({ name, type: 'text', label: name, value: name })),
    );
    submit();
    expect(Object.entries(say.mock.calls[0][0].values)).toEqual(names.map((name) => [name, name]));
  });

  it('keeps what was typed, and still sends, after the conversation moved on', async () => {
    const { fill, submit, redraw, say } = await form();
    await fill({ userFullname: 'Ana', agreed: true });
    await redraw({ current: false }, structuredClone(booking));
    submit();
    expect(say.mock.calls[0][0].text).toBe('Name: Ana\nI agree: ✓');
  });

  it('is quiet when answered elsewhere, and claims no answer when passed over', async () => {
    const { all, redraw, words } = await form();
    await redraw({ message: { answered: 'Skip' } });
    expect(all(':enabled:not(option)')).toEqual([]);
    expect(words()).not.toContain('Answered');
    await redraw({ message: { answered: '' } });
    expect(words()).toBe('Book a plant doctor Answered');
  });
});

describe('the checks of a form', () => {
  async function errorFor(field: Partial<FormField>, value: string) {
    const { fill, submit, errors } = await form([
      { name: 'a', type: 'text', label: 'A', ...field },
    ]);
    await fill({ a: value });
    submit();
    return errors()[0]?.replace(/\s/g, ' ');
  }
  const invalid = 'That doesn’t look right. Please check it.';
  const plants = { type: 'number', min: '1', max: '2000', step: 1 } as const;
  const hours = { type: 'time', min: '09:00', max: '17:00', step: 1800 } as const;

  it.each([
    [{ type: 'email' }, 'ann@x', invalid],
    [{ type: 'email' }, 'jörg@shop.test', undefined],
    [{ type: 'tel' }, 'no thanks', invalid],
    [{ type: 'tel' }, '+44 20 7946 0123', undefined],
    [plants, '-2.5', 'The minimum is 1.'],
    [plants, '2001', 'The maximum is 2,000.'],
    [plants, '2.5', 'Enter a whole number.'],
    [plants, '2000', undefined],
    [{ ...plants, error: 'One or more.' }, '0', 'One or more.'],
    [{ type: 'number', min: '0', step: 0.1 }, '0.3', undefined],
    [{ type: 'number', min: '0', max: '14', step: 5 }, '14', 'The nearest allowed value is 10.'],
    [hours, '08:30', 'The earliest is 9:00 AM.'],
    [hours, '10:20', 'The nearest allowed value is 10:30 AM.'],
    [{ type: 'time', min: '22:00', max: '06:00' }, '01:15', undefined],
  ] as const)('in %o answer %s with %s', async (field, value, error) => {
    expect(await errorFor(field, value)).toBe(error);
  });

  it('count days from the visitor’s today, also when midnight passes', async () => {
    vi.setSystemTime(new Date(2027, 2, 30, 23, 59));
    onTestFinished(() => void vi.useRealTimers());
    const day = { name: 'day', type: 'date', label: 'Day', min: 'today', max: 'today+2' } as const;
    const { fill, submit, errors, control } = await form([day]);
    expect([control('day').min, control('day').max]).toEqual(['2027-03-30', '2027-04-01']);
    await fill({ day: '2027-03-30' });
    vi.setSystemTime(new Date(2027, 2, 31, 0, 1));
    submit();
    expect(errors()).toEqual(['The earliest is Mar 31, 2027.']);
  });

  it('bring the first error into view, with its label and its field', async () => {
    const { submit, bringIntoView, control } = await form();
    submit();
    const [[shown]] = bringIntoView.mock.calls;
    expect(shown.innerText).toMatch(/^Name\s+This is required\.$/);
    expect(shown.contains(control('userFullname'))).toBe(true);
  });

  it('ask for one pick where the form needs one', async () => {
    const boxes = ['a', 'b'].map((name) => ({ name, type: 'checkbox', label: name }) as const);
    const { fill, submit, errors, say } = await form(boxes, {}, { requireOne: true });
    submit();
    expect([errors(), say.mock.calls]).toEqual([['Choose at least one option.'], []]);
    await fill({ b: true });
    expect(errors()).toEqual([]);
    submit();
    expect(say.mock.calls[0][0].text).toBe('b: ✓');
  });
});

describe('the summary of a form', () => {
  async function summary(fields: FormField[]) {
    const { submit, say } = await form(fields);
    submit();
    return say.mock.calls[0][0].text;
  }

  it('adds no colon to a label that ends in a mark', async () => {
    const labels = ['How many plants?', 'Pots:', '数量：', 'Room'];
    const fields = labels.map(
      (label) => ({ name: label, type: 'text', label, value: '2' }) as const,
    );
    expect(await summary(fields)).toBe('How many plants? 2\nPots: 2\n数量： 2\nRoom: 2');
  });

  it('says so when nothing was filled in', async () => {
    expect(await summary([{ name: 'a', type: 'text', label: 'A' }])).toBe('Left blank');
  });

  it('has the words of a consent box, whose label shows its link', async () => {
    const label = 'I accept the [terms](/terms)';
    const box = { name: 'ok', type: 'checkbox', label, value: 'true' } as const;
    const { one, words } = await form([box]);
    expect([words('label'), one('label a').getAttribute('href')]).toEqual([
      'I accept the terms',
      '/terms',
    ]);
    expect(await summary([box])).toBe('I accept the terms: ✓');
  });
});

describe('a half-filled form', () => {
  it('comes back as it was typed, until it is sent', async () => {
    const formDrafts = draftStore();
    const typed = { userFullname: 'Ana ', plants: '2.5', room: 'k', notes: 'a\nb', agreed: true };
    await (await form(booking.fields, { formDrafts })).fill(typed);
    const { control, fill, submit, say } = await form(booking.fields, { formDrafts });
    expect(control('userFullname').value).toBe('Ana ');
    await fill({ day: '2027-03-01' });
    expect([...formDrafts.values()]).toEqual([{ ...typed, day: '2027-03-01' }]);
    submit();
    expect(say.mock.calls[0][0].values).toMatchObject({ plants: 2.5, room: 'k', agreed: true });
    expect(formDrafts.size).toBe(0);
  });

  it('is still held to its steps', async () => {
    const formDrafts = draftStore();
    const fields = [{ name: 'n', type: 'number', label: 'N', step: 1 }] as const;
    await (await form(fields, { formDrafts })).fill({ n: '2.5' });
    const { submit, errors } = await form(fields, { formDrafts });
    submit();
    expect(errors()).toEqual(['Enter a whole number.']);
  });

  it.each([
    ['phone', '49 171 2345 67890', false],
    ['Note', 'Ring +55 11 91234-5678', false],
    ['Resenha', 'a', false],
    ['Secretary', 'a', false],
    ['Boarding pass number', 'a', false],
    ['Note', 'My card: 4242-4242-4242-4242', true],
    ['Kennwort', 'a', true],
    ['Clave', 'a', true],
    ['密碼', 'a', true],
  ])('a field called %s that holds %j is a secret: %s', async (label, value, isSecret) => {
    const formDrafts = draftStore();
    const name = label === 'phone' ? label : 'q';
    await (await form([{ name, label, type: 'text' }], { formDrafts })).fill({ [name]: value });
    expect([...formDrafts.values()]).toEqual([isSecret ? {} : { [name]: value }]);
  });

  it('keeps no secret, and nothing of a sensitive message', async () => {
    const typed = { newPassword: 'a', card_pin: '1', q1: '2', note: '4242 4242 4242 4242' };
    const fields = [...Object.keys(typed), 'shipping'].map(
      (name) => ({ name, type: 'text', label: name === 'q1' ? 'Your CVV' : 'A' }) as const,
    );
    const formDrafts = draftStore();
    const message = { sensitive: true };
    await (await form(fields, { formDrafts, message })).fill({ shipping: 'Post' });
    expect(formDrafts.size).toBe(0);
    await (await form(fields, { formDrafts })).fill({ ...typed, shipping: 'Post' });
    expect([...formDrafts.values()]).toEqual([{ shipping: 'Post' }]);
  });
});

it('a message with two forms is answered by the last, also after a reload', async () => {
  const blocks = ['a', 'b'].map((name) => ({
    ...booking,
    fields: [{ name, label: name, type: 'text' }] as const,
  }));
  const settings = { formDrafts: draftStore(), message: { blocks } };
  const answered = async (block: (typeof blocks)[number]) => {
    const { one, say } = await stage(block, settings);
    one('.primary').click();
    return say.mock.calls[0][1];
  };
  expect(await answered(blocks[0])).toBeUndefined();
  expect((await stage(blocks[0], settings)).words()).toContain('Answered');
  expect(await answered(blocks[1])).toMatchObject({ blocks });
});

describe('a rating', () => {
  const [withComment, numbers, given] = everyBlock.rating;

  it('answers on the first press alone', async () => {
    const { all, say } = await stage(numbers);
    const buttons = all('button');
    buttons[8].click();
    buttons[2].click();
    expect(say.mock.calls.map(([{ values, text }]) => [values, text])).toEqual([
      [{ score: 9 }, '9/10'],
    ]);
    expect(all('[aria-pressed=true]')).toEqual([buttons[8]]);
  });

  it('waits for a comment when it asks for one, and lets the score change', async () => {
    const { one, say, settled } = await stage(withComment);
    one('[aria-label="2 of 5"]').click();
    one('[aria-label="4 of 5"]').click();
    await settled();
    one<HTMLTextAreaElement>('textarea').value = 'Quick ';
    one('.primary').click();
    expect(say.mock.calls.map(([{ values }]) => values)).toEqual([{ score: 4, comment: 'Quick' }]);
  });

  it('keeps a score and a comment that are not yet sent', async () => {
    const formDrafts = draftStore();
    const first = await stage(withComment, { formDrafts });
    first.one('[aria-label="4 of 5"]').click();
    await first.settled();
    await userEvent.fill(first.one('textarea'), 'Quick');
    const { one, say } = await stage(withComment, { formDrafts });
    one('.primary').click();
    expect(say.mock.calls[0][0].values).toEqual({ score: 4, comment: 'Quick' });
  });

  it('only shows a score that is already given', async () => {
    const { one, all } = await stage(given);
    expect(one('[aria-pressed=true]').ariaLabel).toBe('2 of 3');
    expect(all(':enabled')).toEqual([]);
  });
});
