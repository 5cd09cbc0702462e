import { describe, expect, it } from 'vitest';
import { userEvent } from 'vitest/browser';
import { wordsIn } from './queries.js';
import { said, stage } from './stage.js';

const joined = (name: string) =>
  said('', { from: 'system', blocks: [{ kind: 'notice', label: { term: 'joined', name } }] });

describe('the header', () => {
  it('is accessible, with its menu and its question too', async () => {
    const { part, control, found, expectAccessible } = await stage(
      {},
      { heading: 'Fernhill', subheading: 'Open now' },
    );
    expect(wordsIn(part('header'))).toBe('Fernhill Open now');
    await expectAccessible(part('header'));
    for (const name of ['Options', 'Start over']) {
      control(name).click();
      await found(() => part('menu'));
      await expectAccessible(part('header'));
    }
    expect(wordsIn(part('menu'))).toBe('Delete this conversation? Cancel Start over');
  });

  it('names a person from their joining until the bot is back', async () => {
    const { store, part } = await stage({ messages: [said('Hello')] });
    const after = async (change: Promise<void>) => (await change, wordsIn(part('header')));
    await store.add(joined('Rosa'));
    expect(await after(store.set({ agent: { name: 'Rosa' } }))).toBe('Rosa');
    // The rules for a hand-over load on first use, and have loaded once the bot is named again.
    await store.add(said('From the bot', { name: 'Ivy' }));
    await expect.poll(() => wordsIn(part('header'))).toBe('Chat');
    expect(await after(store.add(joined('Rosa')))).toBe('Rosa');
    expect(await after(store.add(said('Unsigned')))).toBe('Rosa');
    expect(await after(store.add(said('Hi', { name: 'Rosa Diaz' })))).toBe('Rosa');
    expect(await after(store.add(said('Thanks', { from: 'visitor' })))).toBe('Rosa');
    expect(await after(store.add(said('The bot again')))).toBe('Chat');
    expect(await after(store.add(joined('Rosa')))).toBe('Rosa');
    expect(await after(store.add(said('Menu', { name: 'Ivy' })))).toBe('Chat');
    expect(await after(store.set({ agent: { name: 'Help desk' } }))).toBe('Help desk');
  });

  it('deletes nothing for a doubled click or key, and starts over when confirmed', async () => {
    const { store, control, part, found } = await stage();
    await userEvent.click(control('Options'));
    await userEvent.dblClick(await found(() => control('Start over')));
    await userEvent.click(part('input'));
    await userEvent.click(control('Options'));
    await userEvent.keyboard('{ArrowDown}{Enter}{Enter}');
    expect([store.requests, part('menu')]).toEqual([[], undefined]);
    await userEvent.keyboard('{Enter}{ArrowDown}{Enter}{ArrowDown}{Enter}');
    expect(store.requests).toEqual([{ type: 'reset', keepVisitor: true }]);
  });

  it('has a close button unless it is inline', async () => {
    expect((await stage()).control('Close chat')).toBeUndefined();
    const { control, owner } = await stage({}, { inline: false });
    control('Close chat').click();
    expect(owner.close).toHaveBeenCalledOnce();
  });
});
