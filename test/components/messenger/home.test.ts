import { expect as expectInChai } from '@open-wc/testing';
import { expect, it, vi } from 'vitest';
import { userEvent } from 'vitest/browser';
import { messenger, wordsOf } from './messenger.js';

const starters = JSON.stringify(['Track my order', { label: 'Returns', text: 'I want a refund' }]);
const wide = `data:image/svg+xml,${encodeURIComponent('<svg xmlns="http://www.w3.org/2000/svg" width="300" height="60"/>')}`;

it('contacts nobody until the visitor starts, and sends a starter’s text', async () => {
  const chat = await messenger({ home: '', starters, greeting: 'Welcome to **Fern**\n* Shop' });
  chat.element.append(
    Object.assign(document.createElement('p'), { slot: 'home', textContent: 'Sale' }),
  );
  expect(wordsOf(await chat.find('[part~=home] h2'))).toBe('Welcome to Fern');
  expect((await chat.find<HTMLSlotElement>('slot[name=home]')).assignedNodes()).toHaveLength(1);
  await chat.expectTitles();
  expect(chat.connections.size).toBe(0);

  await userEvent.dblClick(await chat.find('[part~=starter]', 'Returns'));
  await chat.expectMessages('Welcome to Fern', 'I want a refund', 'Re: I want a refund');
  expect(chat.frames.map(({ text }) => text)).toEqual(['I want a refund']);
  await chat.press('[part~=back]');
  expect(chat.rows()).toEqual([expect.stringMatching(/^I want a refund.*Re: I want a refund$/)]);
});

it.each(['light', 'dark'])('passes axe on each screen, in %s', async (theme) => {
  const chat = await messenger({ home: '', starters, theme, logo: wide, color: '#ffe600' });
  const check = async () => {
    await Promise.all(chat.element.shadowRoot!.getAnimations().map(({ finished }) => finished));
    await expectInChai(chat.element).to.be.accessible();
  };
  const id = await chat.begin('one');
  await chat.press('[part~=back]');
  chat.connections.get(id).receive('News');
  await chat.find('.unread-count');
  await check();
  await chat.press('.see-all');
  await chat.press('.options');
  await check();
  await chat.press('.menu-item', 'Rename');
  await check();
});

it('with one conversation, leads back into it and counts what arrives meanwhile', async () => {
  const chat = await messenger({ home: '', conversations: 'one' });
  await chat.press('[part~=new-conversation]');
  chat.element.send('hello');
  await chat.expectMessages('hello', 'Re: hello');
  await chat.press('[part~=back]');
  expect(chat.all('[part~=new-conversation]')).toEqual([]);
  chat.element.receive('Still there?');
  await chat.press('[part~=conversation]', 'Unread: 1');
  await chat.expectMessages('hello', 'Re: hello', 'Still there?');
  expect(chat.events.map(({ count }) => count)).toEqual([1, 0]);
});

it('with one conversation, asks before a starter deletes the one that has ended', async () => {
  const chat = await messenger({ home: '', starters, conversations: 'one' });
  await chat.press('[part~=starter]', 'Track');
  await chat.expectMessages('Track my order', 'Re: Track my order');
  await chat.press('[part~=back]');
  chat.element.receive({ control: 'end' });
  await chat.find('[part~=conversation][data-ended]');
  await chat.press('[part~=new-conversation]');
  expect(wordsOf(chat.focused())).toBe('Cancel');
  await userEvent.keyboard('{Escape}');
  expect(chat.all('.confirmation')).toEqual([]);
  expect(chat.rows()).toEqual([expect.stringContaining('Track my order')]);

  await chat.press('[part~=starter]', 'Returns');
  await chat.press('.confirmation button', 'Start over');
  await chat.expectMessages('I want a refund', 'Re: I want a refund');
});

it('asks the pre-chat form before a starter goes out', async () => {
  const chat = await messenger({ home: '', starters, 'pre-chat': '' });
  await chat.press('[part~=starter]', 'Track');
  await chat.find('.pre-chat input');
  expect(chat.frames).toEqual([]);
  const [name, email] = chat.all('.pre-chat input');
  await userEvent.fill(name, 'Ann');
  await userEvent.fill(email, 'ann@example.com');
  await userEvent.keyboard('{Enter}');
  await chat.expectMessages('Track my order', 'Re: Track my order');
});

it('without home, shows starters until the visitor has written, and names those that it cannot read', async () => {
  const chat = await messenger({
    conversations: 'one',
    starters: '\uFEFF[{"Label":"Hours"}, null, 24]',
  });
  await chat.find('[part~=starter]');
  expect(chat.all('[part~=starter]').map(wordsOf)).toEqual(['Hours', '24']);
  expect(chat.events[0].message).toContain('starters[1] is ignored');
  expect(chat.all('[part~=back]')).toEqual([]);
  chat.element.starters = 'Hours, Prices';
  await expect.poll(() => chat.events.at(-1).message).toContain('expected a JSON array');
  chat.element.starters = ['Prices'];
  await chat.press('[part~=starter]', 'Prices');
  await chat.expectMessages('Prices', 'Re: Prices');
  expect(chat.all('[part~=starter]')).toEqual([]);
});

it('shows a wide logo whole, also when it is set mid-conversation, and the avatar if it is broken', async () => {
  const chat = await messenger({ conversations: 'one', storage: 'none' });
  chat.element.send('hello');
  await chat.expectMessages('hello', 'Re: hello');
  chat.element.logo = wide;
  const logo = await chat.find<HTMLImageElement>('[part~=header] [part~=logo]');
  await logo.decode();
  expect(logo.offsetWidth).toBeGreaterThan(logo.offsetHeight * 2);
  expect(getComputedStyle(logo).objectFit).toBe('contain');
  const avatar = await chat.find('[part~=header] [part~=avatar]');
  expect(avatar.checkVisibility()).toBe(false);
  chat.element.logo = 'data:image/png;base64,AAAA';
  await expect.poll(() => avatar.checkVisibility()).toBe(true);
  await chat.expectMessages('hello', 'Re: hello');
});

it('goes back one screen for each Back gesture, and leaves the history alone', async () => {
  const watchers = new Set<{ requestClose(): void }>();
  const Real = Reflect.get(window, 'CloseWatcher');
  vi.stubGlobal(
    'CloseWatcher',
    class extends Real {
      constructor() {
        super();
        watchers.add(this as never);
        this.addEventListener('close', () => watchers.delete(this as never));
      }
      destroy() {
        watchers.delete(this as never);
        super.destroy();
      }
    },
  );
  const entries = history.length;
  const chat = await messenger({ home: '', mode: 'bubble', open: '' });
  await chat.begin('one');
  await chat.press('[part~=back]');
  await chat.press('.see-all');
  await chat.press('[part~=conversation]');
  for (const screen of ['.list-screen', '[part~=home]']) {
    [...watchers].at(-1)!.requestClose();
    await chat.find(screen);
  }
  // The last step is the modal dialog's own.
  expect(watchers.size).toBe(0);
  await chat.press('.see-all');
  chat.element.hide();
  await expect.poll(() => watchers.size).toBe(0);
  expect(history.length).toBe(entries);
  vi.unstubAllGlobals();
});

it.each(['going back', 'a sign-out'])('keeps nothing that was read out after %s', async (how) => {
  const chat = await messenger(how === 'going back' ? { home: '' } : { conversations: 'one' });
  if (how === 'going back') await chat.press('[part~=new-conversation]');
  chat.element.send('My address');
  const spoken = () => chat.all('[aria-live=polite]')[0]?.textContent;
  await expect.poll(spoken).toBe('Re: My address');
  if (how === 'going back') await chat.press('[part~=back]');
  else chat.element.reset();
  await expect.poll(spoken).toBe('');
});
