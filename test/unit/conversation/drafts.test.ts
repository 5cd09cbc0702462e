import { expect, it, vi } from 'vitest';
import { begin, typed } from './stage.js';

const draft = (text: string) => ({ type: 'draft', text }) as const;

it("keeps a tab's draft across its reload, whatever another tab sends", async () => {
  const { stage, page } = await begin();
  await page.ask(draft('mine'));
  const other = await stage.open();
  expect(other.chat().draft).toBe('');
  await other.ask(draft('theirs'), typed('theirs'), draft(''));
  expect((await page.reload()).chat().draft).toBe('mine');
});

it('gives the draft of a closed tab to one new tab, and to no second', async () => {
  const { stage, page } = await begin();
  page.store.dispatch(draft('mine'));
  page.leave();
  const [first, second] = [await stage.open(), await stage.open()];
  expect([first.chat().draft, second.chat().draft]).toEqual(['mine', '']);
});

it('leaves the draft with a tab that is only frozen', async () => {
  const { stage, world, page } = await begin();
  await page.ask(draft('mine'));
  page.freeze(true);
  const other = await stage.open();
  await world.run(5000);
  expect([other.chat().started, other.chat().draft]).toEqual([true, '']);
});

it('keeps what is filled into a form, unless its message is sensitive', async () => {
  const { stage, page } = await begin();
  await stage.deliver({ type: 'message', message: { id: 'card', blocks: [], sensitive: true } });
  await page.ask(
    { type: 'form-draft', key: 'booking:0', values: { name: 'Ann' } },
    { type: 'form-draft', key: 'card:0', values: { number: '4111' } },
  );
  expect((await page.reload()).chat().formDrafts).toEqual({ 'booking:0': { name: 'Ann' } });
});

it('keeps the files in the tray, and names those that storage lost', async () => {
  const { world, page } = await begin();
  const photo = new File(['leaf'], 'fern.png');
  page.store.tray.save([photo], true);
  await vi.dynamicImportSettled();
  await world.run();
  const next = await page.reload();
  const load = async ({ store }) => {
    const loaded = store.tray.load();
    await vi.dynamicImportSettled().then(() => world.run(10));
    return loaded;
  };
  expect(await load(next)).toEqual({ files: [photo], send: true, lost: [] });
  world.files = {};
  expect(await load(await next.reload())).toEqual({ files: [], send: false, lost: ['fern.png'] });
});
