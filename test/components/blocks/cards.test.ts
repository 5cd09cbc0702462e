import { describe, expect, it } from 'vitest';
import { userEvent } from 'vitest/browser';
import { everyBlock, plants } from '../../support/every-block.js';
import { stage } from './stage.js';

describe('a card', () => {
  it('quiets its replies once the conversation moves on, and keeps its links', async () => {
    const { one, press, redraw } = await stage(plants[0]);
    one('button[part=button]').click();
    expect(press.mock.calls[0][0]).toEqual(plants[0].buttons![0]);
    await redraw({ current: false });
    expect(one<HTMLButtonElement>('button[part=button]').disabled).toBe(true);
    expect(one<HTMLAnchorElement>('a[part=button]').href).toBe('https://fernhill.example/care');
  });

  it('with a link leads there from its picture, but not from a link in its text', async () => {
    const { one, root, words } = await stage({ ...everyBlock.card[1], text: '[Tips](/tips)' });
    const hit = (element: Element) => {
      const { x, y, width, height } = element.getBoundingClientRect();
      return root.elementFromPoint(x + width / 2, y + height / 2)?.closest('a')?.pathname;
    };
    expect([hit(one('.thumbnail')), hit(one('.markdown a'))]).toEqual(['/care', '/tips']);
    expect(words()).toContain('fernhill.example');
  });
});

describe('once the chat has ended', () => {
  const reply = { dialect: 'any' };

  const { rating, ...others } = everyBlock;

  it('a rating can still be given', async () => {
    const { one, say } = await stage(rating[1], { ended: true });
    one('button').click();
    expect(say.mock.calls[0][0].values).toEqual({ score: 1 });
  });

  it.each(Object.values(others).flat())('nothing in a $kind sends', async (block) => {
    const { all, press, say } = await stage(block, { ended: true });
    for (const button of all('button')) button.click();
    expect([press.mock.calls, say.mock.calls]).toEqual([[], []]);
  });

  it('a lasting reply is disabled, and a link opens without telling the bot', async () => {
    const link = { kind: 'open', url: '/care', target: 'viewer' } as const;
    const buttons = [
      { label: 'Buy', intent: { kind: 'reply', reply }, lasting: true },
      { label: 'Here', intent: { kind: 'location', reply }, lasting: true },
      { label: 'Care', intent: { ...link, reply } },
    ] as const;
    const { all, press } = await stage({ kind: 'card', buttons }, { ended: true });
    for (const button of all('button')) button.click();
    expect(press.mock.calls.map(([{ intent }]) => intent)).toEqual([link]);
  });
});

describe.each(['ltr', 'rtl'])('a carousel, %s', (dir) => {
  async function carousel(pageSize?: number) {
    const staged = await stage({ kind: 'carousel', cards: plants, pageSize }, {}, dir);
    const track = staged.one('.carousel-track');
    track.style.scrollBehavior = 'auto';
    const edge = (element: Element) =>
      Math.round(element.getBoundingClientRect()[dir === 'rtl' ? 'right' : 'left']);
    const leading = () => [...track.children].findIndex((slide) => edge(slide) === edge(track));
    const spent = () => staged.all('.carousel-arrow').map((arrow) => arrow.ariaDisabled === 'true');
    await expect.poll(spent).toEqual([true, false]);
    return { ...staged, track, leading, spent };
  }

  it('steps a card at a time by its arrows, which keep the focus at the end', async () => {
    const { one, root, leading, spent } = await carousel();
    const next = one('.carousel-next');
    next.focus();
    next.click();
    await expect.poll(leading).toBe(1);
    next.click();
    next.click();
    await expect.poll(spent).toEqual([false, true]);
    expect(root.activeElement).toBe(next);
    one('.carousel-previous').click();
    await expect.poll(leading).toBeGreaterThan(0);
  });

  it('scrolls by arrow key', async () => {
    const { track, leading } = await carousel();
    track.focus();
    await userEvent.keyboard(dir === 'rtl' ? '{ArrowLeft}' : '{ArrowRight}');
    await expect.poll(leading).toBe(1);
  });

  it('brings a card into view when Tab reaches it', async () => {
    const { one, leading } = await carousel();
    one('a[part=button]').focus();
    await userEvent.tab();
    await expect.poll(leading).toBe(1);
  });

  it('reveals a page at a time, and moves the focus to the first new card', async () => {
    const { one, all, root } = await carousel(3);
    expect(all('.card')).toHaveLength(3);
    one('.carousel-more').click();
    await expect.poll(() => root.activeElement?.ariaLabel).toBe('4 of 4');
    expect(all('.carousel-more')).toEqual([]);
  });
});

describe('cards side by side', () => {
  it('have one height, with their buttons in line', async () => {
    const { all } = await stage(everyBlock.carousel[0]);
    const tops = all('a[part=button]').map((link) => link.getBoundingClientRect().top);
    expect(tops).toEqual(plants.map(() => tops[0]));
  });

  it('do not all claim a label that they share', async () => {
    const answered = { current: false, message: { answered: 'Add to basket' } };
    expect((await stage(plants[0], answered)).all('.chosen')).toHaveLength(1);
    expect((await stage(everyBlock.carousel[0], answered)).all('.chosen')).toHaveLength(0);
  });

  it("stand under a list's header, not at its foot, and share no tick with a row", async () => {
    const list = { kind: 'list', header: plants[0], sections: [{ rows: [plants[1]] }] } as const;
    const { all, words } = await stage(list, { message: { answered: 'Add to basket' } });
    expect(words()).toMatch(/Monstera.*Add to basket.*Boston fern.*Add to basket/);
    expect(all('.chosen')).toEqual([]);
  });
});

it('a paged list reveals its rows across sections, and focuses the first new one', async () => {
  const rows = (titles) => [...titles].map((title) => ({ kind: 'card', title }));
  const sections = [{ rows: rows('abc') }, { title: 'Later', rows: rows('d') }];
  const { all, one, root, bringIntoView } = await stage({ kind: 'list', sections, pageSize: 2 });
  const counts = () => ['.list-row', '.list-heading', '.list-more'].map((it) => all(it).length);
  await expect.poll(counts).toEqual([2, 0, 1]);
  one('.list-more').click();
  await expect.poll(counts).toEqual([4, 1, 0]);
  await expect.poll(() => root.activeElement).toBe(all('.list-row')[2]);
  expect(bringIntoView).toHaveBeenLastCalledWith(all('.list-row')[2]);
});

it('a row of a list is chosen by a press anywhere on it', async () => {
  const { all, press } = await stage(everyBlock.list[0]);
  await userEvent.click(all('.list-row')[1], { position: { x: 200, y: 50 } });
  expect(press.mock.calls.map(([button]) => button.label)).toEqual(['Friday']);
});

describe('a location', () => {
  it('links to a map and loads nothing', async () => {
    const { one, all } = await stage(everyBlock.location[0]);
    expect(one<HTMLAnchorElement>('a').search).toBe('?mlat=51.47870&mlon=-0.29560');
    expect(all('[src]')).toEqual([]);
  });

  it('shows the tiles of the owner, with their credit', async () => {
    const map = { mapTiles: '/tiles/{z}/{x}/{y}.png', mapCredit: '© Mappers' };
    const { all, words } = await stage(everyBlock.location[0], map);
    expect(all('img').map((tile) => tile.getAttribute('src'))).toContain(
      '/tiles/15/16357/10900.png',
    );
    expect(words()).toContain('© Mappers');
  });
});

it('a contact can be called and written to, and an address stays an address', async () => {
  const { all } = await stage({ ...everyBlock.contact[0], emails: ['a@b.example?bcc=c'] });
  expect(all('a').map((link) => link.getAttribute('href'))).toEqual([
    'tel:+442079460123',
    'mailto:a@b.example%3Fbcc%3Dc',
  ]);
});

it.each([
  ['שרך', '₪18 אוהב לחות', 'ltr', 'rtl'],
  ['Fern', '£18. Likes steam.', 'rtl', 'ltr'],
  ['Monstera', 'אוהב צל', 'rtl', 'rtl'],
  ['שרך', '₪18', 'rtl', 'rtl'],
])('a card of %s and %s in an %s panel runs %s', async (title, text, panel, direction) => {
  const { one } = await stage({ kind: 'card', title, text }, {}, panel);
  expect(getComputedStyle(one('.box-body')).direction).toBe(direction);
});
