import { writeFileSync } from 'node:fs';
import { createChat } from '../../src/testing/chat.js';
import { expect, test } from '../support/fixtures.js';
import { examplesIn } from '../support/manual.js';

const fields = [
  {
    name: 'pot',
    type: 'select',
    label: 'Pot:',
    options: ['Clay', { label: 'My own', value: 'own' }],
  },
  { name: 'day', type: 'date', label: 'Day', mandatory: true },
  { name: 'plants', type: 'number', label: 'Plants' },
  { name: 'tips', type: 'checkbox', label: 'Send tips' },
];
const form = { type: 'form', text: 'Book', attributes: { form: { fields } } };
const rating = {
  type: 'application/vnd.lime.satisfaction-survey+json',
  content: { scale: 'star5' },
};

test('a script passes the pre-chat form and rates', async ({ load, chat, bot, play }, testInfo) => {
  bot.answer('start', rating);
  await load({ 'pre-chat': '' });
  await chat.open();
  await expect(chat.element.getByLabel('Email')).toBeVisible();
  const impatient = createChat(chat.element, { timeout: 1 });
  await expect(impatient.say('Hi')).rejects.toThrow('a form first: [Name] [Email]. Use fill');

  const file = testInfo.outputPath('forms.yaml');
  writeFileSync(file, examplesIn('testing', 'yaml')[1]);
  await play(file);
  await expect(chat).toContainMessages([{ from: 'visitor', text: '4/5' }]);
  expect(JSON.stringify(bot.received)).toContain('ada@fern.test');
  await expect(impatient.rate(5)).rejects.toThrow('asks for no rating');
  await expect(chat).toHaveNoProblems();
});

test('each mistake at a form or a button says what there is', async ({ load, chat, bot }) => {
  bot.answer('start', ['Size?\n* Small\n* Large']);
  bot.answer('Small', form);
  await load();
  await chat.open();
  await chat.reply('Size?');
  const impatient = createChat(chat.element, { timeout: 1 });
  await expect(impatient.press('Huge')).rejects.toThrow(
    /^There is no button 'Huge'.\nThe bot offers: \[Small\] \[Large\]\nThe widget has: .*\[Close/,
  );
  await expect(impatient.fill({ Day: '' })).rejects.toThrow('shows no form');
  await chat.press('Small');
  await chat.reply('Book');
  await expect(chat.element.getByLabel('Day')).toBeVisible();
  await expect(impatient.press('Large')).rejects.toThrow('can no longer be pressed');

  await expect(impatient.fill({ Date: 1 })).rejects.toThrow(
    'It has: [Pot:] [Day] [Plants] [Send tips]',
  );
  await expect(chat.fill({ Pot: 'Tin' })).rejects.toThrow(
    "no option 'Tin'. It has: [Clay] [My own]",
  );
  await expect(chat.fill({ Day: '26/6/2027' })).rejects.toThrow('Write it as 2027-06-26');
  await expect(chat.fill({ tips: 'maybe' })).rejects.toThrow('takes true or false');
  await expect(chat.submit()).rejects.toThrow(/not sent:\n {2}Day: /);

  await chat.fill({ pot: 'my own', Day: '2027-06-26', plants: 2, 'Send tips': true });
  await chat.submit();
  await expect
    .poll(() => JSON.stringify(bot.received.at(-1)))
    .toContain('{"pot":"own","day":"2027-06-26","plants":2,"tips":true}');
});

test('a dropped button is a problem, and a reused id is a new reply after a reload', async ({
  page,
  load,
  chat,
  bot,
}) => {
  bot.answer('start', { id: 'welcome', text: 'Hi', buttons: [{ type: 'url', value: 'Go' }] });
  await load({ storage: 'none' });
  await chat.open();
  await chat.reply('Hi');
  await page.reload();
  await chat.open();
  await chat.reply('Hi');

  const listed = 'Problems:\n  buttons[0].link: missing, so this button is left out';
  await expect(expect(chat).toHaveNoProblems()).rejects.toThrow(listed);
  await expect(chat).not.toHaveNoProblems();
  await expect(chat.reply('Hi', { timeout: 1 })).rejects.toThrow(listed);
});
