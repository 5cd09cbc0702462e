import { describe, expect, it } from 'vitest';
import { userEvent } from 'vitest/browser';
import type { FormField } from '../../../src/model/blocks.js';
import { everyBlock } from '../../support/every-block.js';
import { stage } from './stage.js';

const [booking] = everyBlock.form;

async function form(fields: readonly FormField[] = booking.fields) {
  const staged = await stage({ ...booking, fields });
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

  it('only shows a score that is already given', async () => {
    const { one, all } = await stage(given);
    expect(one('[aria-pressed=true]').ariaLabel).toBe('2 of 3');
    expect(all(':enabled')).toEqual([]);
  });
});
