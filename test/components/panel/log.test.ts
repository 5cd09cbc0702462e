import { describe, expect, it, vi } from 'vitest';
import { userEvent } from 'vitest/browser';
import { frames, wordsIn } from './queries.js';
import { reply, said, stage } from './stage.js';

const history = (count: number) =>
  Array.from({ length: count }, (_, at) => said(`Message ${at + 1}`));
const lines = (name: string, count: number) =>
  Array.from({ length: count }, (_, at) => `${name} ${at + 1}`).join('\n\n');
const mine = (text: string) => said(text, { from: 'visitor', status: 'sent' });
const topOf = (element: Element) => element.getBoundingClientRect().top;

async function log(messages = history(20)) {
  const staged = await stage({ messages });
  await frames();
  return {
    ...staged,
    async add(...added: typeof messages) {
      await staged.store.add(...added);
      await frames();
    },
    async scrollBy(top: number) {
      // In the frame in which content grows, the log takes a scroll for that growth's.
      await frames();
      staged.part('log').scrollBy({ top });
      await frames();
    },
  };
}

describe('the log', () => {
  it('is accessible when empty, typing, and scrolled up in a long history', async () => {
    const { store, one, add, scrollBy, control, expectAccessible } = await log([]);
    await expectAccessible(one('.log-box'));
    await store.set({ typing: true });
    await add(...history(60));
    await scrollBy(-100);
    expect(control('Newest messages')).toBeDefined();
    await expectAccessible(one('.log-box'));
  });

  it('redraws only the messages that changed, and moves none', async () => {
    const { store, all, add } = await log();
    const before = all('.message-box');
    const redraws = before.map((element) => vi.spyOn(element as never, 'render'));
    await store.set({ draft: 'a', typing: true });
    await add(said('New'));
    expect(redraws.map(({ mock }) => mock.calls.length)).toEqual([...Array(19).fill(0), 1]);
    expect(
      all('.message-box')
        .slice(0, 20)
        .every((element, at) => element === before[at]),
    ).toBe(true);
  });

  it('has one "Today", also after midnight and with a clock that runs behind', async () => {
    vi.useFakeTimers({ now: new Date(2027, 2, 4, 23, 59) });
    const late = Date.now();
    const { store, all } = await stage({ messages: [said('Late')] });
    const days = () => all('.day').map((day) => day.textContent);
    expect(days()).toEqual(['today']);
    await vi.advanceTimersByTimeAsync(120_000);
    expect(days()).toEqual(['yesterday']);
    await store.add(said('Early'), said('Behind', { time: late }), said('Early again'));
    expect(days()).toEqual(['yesterday', 'today']);
  });

  it('S2 leaves a reader who scrolled up in peace during a stream', async () => {
    const { store, line, inView, scrollBy, control, found } = await log();
    const earlier = store.chat.messages;
    const stream = async (count: number) => {
      await store.set({
        messages: [...earlier, said(lines('Line', count), { id: 's', streaming: true })],
      });
      await found(() => line(`Line ${count}`));
      await frames();
    };
    await stream(3);
    expect(inView(line('Line 3'))).toBe(true);
    await scrollBy(-200);
    const reading = topOf(line('Message 15'));
    await stream(25);
    expect(topOf(line('Message 15'))).toBe(reading);
    await userEvent.click(control('Newest messages'));
    expect(inView(line('Line 25'))).toBe(true);
    await stream(50);
    expect([inView(line('Line 50')), control('Newest messages')]).toEqual([true, undefined]);
  });

  it('S3 shows the first line of a tall reply, until the visitor goes on', async () => {
    const { add, line, inView } = await log();
    await add(said(lines('Line', 70)));
    expect(inView(line('Line 1'))).toBe(true);
    await add(said('Anything else?'));
    expect(inView(line('Line 1'))).toBe(true);
    await add(mine('Thanks'));
    expect(inView(line('Thanks'))).toBe(true);
  });

  it('shows the start of a reply of several messages, together or one by one', async () => {
    const { add, line, inView, below } = await log();
    const parts = (name: string) => [1, 2, 3, 4, 5].map((at) => said(lines(`${name} ${at},`, 5)));
    await add(mine('All at once'));
    await add(...parts('Whole'));
    expect(inView(line('Whole 1, 1'))).toBe(true);
    await add(mine('In turn'));
    for (const part of parts('Paced')) await add(part);
    expect(inView(line('Paced 1, 1'))).toBe(true);
    expect(below()).toBeGreaterThan(100);
  });

  it('shows the start of the bot’s opening messages', async () => {
    const { add, line, inView } = await log([said('Welcome')]);
    await add(said(lines('Choice', 30)));
    expect(inView(line('Welcome'))).toBe(true);
  });

  it('keeps following messages that answer nothing', async () => {
    const { add, below } = await log();
    for (const at of [1, 2, 3, 4, 5]) await add(said(lines(`News ${at},`, 5)));
    expect(below()).toBeLessThan(2);
  });

  it('follows content that shrinks and regrows between frames', async () => {
    const { messages, below } = await log(history(30));
    const last = messages().at(-1)!;
    last.style.display = 'none';
    last.getBoundingClientRect();
    last.style.cssText = 'height:200px';
    await frames();
    expect(below()).toBeLessThan(2);
  });

  it('shows a form’s first error at the first press', async () => {
    const fields = ['Name', ...'ABCDEFGH'].map(
      (name) => ({ name, label: name, type: 'text', required: name === 'Name' }) as const,
    );
    const form = { kind: 'form', fields, submit: 'Book', reply: { dialect: 'tiledesk' } } as const;
    const { root, control, one, found, inView, scrollBy } = await log([
      said('', { blocks: [form] }),
    ]);
    await found(() => control('Book'));
    await scrollBy(9999);
    expect(inView(one('[name=Name]'))).toBe(false);
    await userEvent.click(control('Book'));
    await frames();
    expect(root.activeElement).toBe(one('[name=Name]'));
    expect([inView(one('[name=Name]')), inView(one('.form-error'))]).toEqual([true, true]);
  });

  it('shows the first rows that "Show more" adds', async () => {
    const rows = Array.from({ length: 40 }, (_, at) => ({ title: `Row ${at + 1}` }));
    const list = said('', { blocks: [{ kind: 'list', pageSize: 20, sections: [{ rows }] }] });
    const { all, control, found, inView, scrollBy } = await log([list]);
    await found(() => control('Show more'));
    await scrollBy(9999);
    await userEvent.click(control('Show more'));
    await frames();
    expect(inView(all('.list-row')[20])).toBe(true);
  });

  it('keeps a field that is being typed in within view as messages come', async () => {
    const form = {
      kind: 'form',
      fields: [{ name: 'note', label: 'Note', type: 'text' }],
      reply: { dialect: 'tiledesk' },
    } as const;
    const { add, one, found, inView } = await log([said('', { blocks: [form] })]);
    (await found(() => one('[name=note]'))).focus();
    for (const at of [1, 2, 3, 4]) await add(said(lines(`News ${at},`, 6)));
    expect(inView(one('[name=note]'))).toBe(true);
  });

  it.each([
    ['an echo', [mine('Order')]],
    ['a silent press', []],
  ])('leaves an earlier button behind after %s, so Enter orders nothing more', async (_, echo) => {
    const card = said('A fern', { buttons: [reply('Order', { lasting: true })] });
    const { store, root, add, control, field, line, inView } = await log([card, ...history(30)]);
    control('Order').focus();
    await frames();
    await userEvent.keyboard('{Enter}');
    if (echo.length) await add(...echo);
    await add(said('Ordered'));
    expect([inView(line('Ordered')), root.activeElement]).toEqual([true, field()]);
    await userEvent.keyboard('{Enter}');
    expect(store.utterances()).toHaveLength(1);
  });

  it('still follows after a press that changed nothing', async () => {
    const { add, control, found, below } = await log([
      ...history(20),
      said('Hm', { generated: true }),
    ]);
    await userEvent.click(await found(() => control('Helpful')));
    await frames();
    await add(said(lines('Line', 4)));
    expect(below()).toBeLessThan(2);
  });

  it('rings a message that a key revealed', async () => {
    const { panel, store, root, field, inView } = await log(history(200));
    field().focus();
    await userEvent.keyboard('a');
    panel.context.reveal(store.chat.messages[4].id);
    const focused = root.activeElement!;
    expect([wordsIn(focused), inView(focused), getComputedStyle(focused).outlineStyle]).toEqual([
      'Message 5',
      true,
      'solid',
    ]);
  });
});

describe('a long history', () => {
  it('pages in both ways with no jump and a bounded DOM', async () => {
    const { part, messages, transcript, line, inView } = await log(history(160));
    const viewport = part('log');
    // Steps through the log, and notes how far what was in view strayed from the step.
    async function walk(step: number) {
      let [strayed, most] = [0, 0];
      for (;;) {
        const row = messages().find((each) => topOf(each) > topOf(viewport))!;
        const [place, offset] = [topOf(row), viewport.scrollTop];
        viewport.scrollTop += step;
        const moved = viewport.scrollTop - offset;
        if (!moved) return { strayed, most };
        await frames();
        strayed = Math.max(strayed, Math.abs(topOf(row) + moved - place));
        most = Math.max(most, messages().length);
      }
    }
    expect(await walk(-450)).toEqual({ strayed: 0, most: 100 });
    expect(inView(line('Message 1'))).toBe(true);
    expect(transcript()).toEqual(Array.from({ length: 100 }, (_, at) => `Message ${at + 1}`));
    expect(await walk(450)).toEqual({ strayed: 0, most: 100 });
    expect(inView(line('Message 160'))).toBe(true);
  });

  it('is read by keyboard', async () => {
    const { root, part, messages, line, inView } = await log(history(300));
    part('log').focus();
    await userEvent.keyboard('{Home}');
    expect([inView(line('Message 1')), root.activeElement]).toEqual([true, part('log')]);
    expect(messages().length).toBeLessThanOrEqual(100);
    await userEvent.keyboard('{End}');
    expect([inView(line('Message 300')), root.activeElement]).toEqual([true, part('log')]);
    await expect
      .poll(async () => (await userEvent.keyboard('{PageUp}'), line('Message 255')))
      .toBeDefined();
  });

  it('holds still for a new message, and goes to the end for a sent one', async () => {
    const { part, add, line, inView, below } = await log(history(300));
    part('log').focus();
    await userEvent.keyboard('{Home}');
    await frames();
    const reading = topOf(line('Message 5'));
    await add(said('News'));
    expect(topOf(line('Message 5'))).toBe(reading);
    expect(below()).toBeGreaterThan(0);
    await add(mine('Back'));
    expect([inView(line('Back')), inView(line('News'))]).toEqual([true, true]);
  });
});
