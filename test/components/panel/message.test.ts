import { describe, expect, it, vi } from 'vitest';
import { renderers } from '../../../src/ui/blocks/table.js';
import { wordsIn } from './queries.js';
import { reply, said, stage } from './stage.js';

describe('a message', () => {
  it('is accessible with a name, buttons, reactions, tools or a fault', async () => {
    const { part, control, found, expectAccessible } = await stage({
      messages: [
        said('Mine', { from: 'visitor', status: 'failed', fault: 'server' }),
        said('**Which?**', { name: 'Ivy', buttons: [reply('Fern')], reactions: { bot: '👍' } }),
        said('An answer', { generated: true }),
      ],
    });
    await found(() => control('Helpful'));
    await expectAccessible(part('log'));
  });

  it('keeps its own sender’s name after a hand-over', async () => {
    const messages = [said('One'), said('Two', { name: 'Ivy' }), said('Three', { name: 'Rosa' })];
    const staged = await stage({ messages, agent: { name: 'Rosa' } });
    expect(staged.messages().map(({ ariaLabel }) => ariaLabel)).toEqual(['Chat', 'Ivy', 'Rosa']);
  });

  it('shares one avatar and one time with its run, and shows how far it got', async () => {
    const time = new Date(2027, 2, 4, 9, 5).getTime();
    const mine = said('Three', { time, from: 'visitor', status: 'sent', receipt: 'read' });
    const { all } = await stage({ messages: [said('One', { time }), said('Two', { time }), mine] });
    expect(all('[part=log] [part=avatar]')).toHaveLength(1);
    expect(all('.row > .meta').map(wordsIn)).toEqual(['9:05 AM', '9:05 AM · Read']);
  });

  it('asks to be sent again when it failed', async () => {
    const failed = said('Mine', { from: 'visitor', status: 'failed' });
    const { store, control } = await stage({ messages: [failed] });
    control('Retry').click();
    expect(store.requests).toEqual([{ type: 'retry', id: failed.id }]);
  });

  it('offers Regenerate as soon as the backend can', async () => {
    const { store, control, found } = await stage({ messages: [said('Hm', { generated: true })] });
    await found(() => control('Helpful'));
    expect(control('Regenerate')).toBeUndefined();
    await store.set({ abilities: { regenerate: true } });
    expect(control('Regenerate')).toBeDefined();
  });

  it('marks a button that does not reply with an icon', async () => {
    const locate = {
      label: 'Find a shop',
      intent: { kind: 'location', reply: { dialect: 'lime' } },
    } as const;
    const { all } = await stage({
      messages: [said('Where?', { buttons: [reply('Later'), locate] })],
    });
    expect(all('[part=button]').map((button) => !!button.querySelector('svg'))).toEqual([
      false,
      true,
    ]);
  });
});

describe('a block whose code is missing', () => {
  const contact = said('', { blocks: [{ kind: 'contact', name: 'Ivy Green' } as never] });
  const stubLoad = () => vi.spyOn(renderers.contact as { load(): Promise<unknown> }, 'load');

  it('shows its words, never gives up, and is drawn once the code comes', async () => {
    vi.useFakeTimers();
    const load = stubLoad().mockRejectedValue(new Error('404'));
    const { transcript, owner } = await stage({ messages: [contact, said('Later')] });
    await vi.advanceTimersByTimeAsync(0);
    expect(transcript()).toEqual(['Ivy Green This couldn’t be shown. Retry', 'Later']);
    await vi.advanceTimersByTimeAsync(600_000);
    load.mockResolvedValue(() => 'The card');
    await vi.advanceTimersByTimeAsync(30_000);
    expect(transcript()).toEqual(['The card', 'Later']);
    expect(owner.report).toHaveBeenCalledOnce();
    load.mockRestore();
  });

  it('hides the buttons that it will move, and shows its words when the code hangs', async () => {
    vi.useFakeTimers();
    const load = stubLoad().mockReturnValue(new Promise(() => undefined));
    const { transcript } = await stage({
      messages: [contact, said('Call?', { buttons: [reply('Yes')] })],
    });
    expect(transcript()).toEqual(['', 'Call?']);
    await vi.advanceTimersByTimeAsync(5000);
    expect(transcript()).toEqual(['Ivy Green', 'Call? Yes']);
    load.mockRestore();
  });
});
