import { expect, it } from 'vitest';
import { userEvent } from 'vitest/browser';
import { messenger } from '../messenger/messenger.js';
import { widget } from './widget.js';

it('opens the chat once from the launcher, or from a button of the page', async () => {
  const { element, part } = await widget();
  element.hide();
  await userEvent.dblClick(part('launcher'));
  expect(element.open).toBe(true);

  const own = Object.assign(document.createElement('button'), { id: 'ask', textContent: 'Ask' });
  element.before(own);
  element.launcher = '#ask';
  element.hide();
  await userEvent.dblClick(own);
  expect(element.open).toBe(true);
});

it('goes back one screen, though the next has its Back in the same place', async () => {
  const chat = await messenger({ home: '' });
  await chat.begin('Ferns');
  await chat.press('[part~=back]');
  await chat.press('.see-all');
  await chat.press('[part~=conversation]');
  await chat.expectMessages('Ferns', 'Re: Ferns');
  await userEvent.dblClick(await chat.find('[part~=back]'));
  expect([chat.all('[part~=home]').length, chat.rows().length]).toEqual([0, 1]);
});

it('selects nothing on the screen that a starter opens', async () => {
  const greeting = 'Ferns like shade and damp soil. '.repeat(60);
  const chat = await messenger({ home: '', greeting, starters: '["Returns"]' });
  await userEvent.dblClick(await chat.find('[part~=starter]'), { delay: 100 });
  await chat.find('.bubble', 'Re: Returns');
  expect(`${getSelection()}`).toBe('');
});

it('counts both clicks on an arrow, and on a button of the page’s own', async () => {
  const { element, one, found, all } = await widget();
  let clicks = 0;
  const count = () => clicks++;
  const own = (text: string) =>
    Object.assign(document.createElement('button'), { textContent: text, onclick: count });
  const slotted = Object.assign(own('Slotted'), { slot: 'footer' });
  element.append(slotted);
  element.renderers = { counter: () => own('Drawn') };
  const gallery = ['Fern', 'Ivy', 'Palm', 'Moss'].map((title) => ({ title }));
  element.receive([
    { type: 'counter' },
    { type: 'gallery', attributes: { attachment: { type: 'gallery', gallery } } },
  ]);
  await found(() => all('.carousel-next[aria-disabled=false]')[0]);
  const drawn = await found(() => one('.custom button'));
  one('.carousel-next').addEventListener('click', count);
  for (const button of [slotted, drawn, one('.carousel-next')]) {
    await userEvent.dblClick(button);
  }
  expect(clicks).toBe(6);
});
