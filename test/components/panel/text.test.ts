import { describe, expect, it } from 'vitest';
import { userEvent } from 'vitest/browser';
import { wordsIn } from './queries.js';
import { said, stage } from './stage.js';

/** Draws texts as the bot's, or with `both` also as the visitor's, and gives their messages. */
async function drawn(texts: string[], both = false) {
  const mine = both ? texts.map((text) => said(text, { from: 'visitor' })) : [];
  return (await stage({ messages: [...texts.map((text) => said(text)), ...mine] })).messages();
}

const linksIn = (message: Element) =>
  [...message.querySelectorAll('a')].map((link) => [link.textContent, link.getAttribute('href')]);
const boxOf = (element: Element) => element.getBoundingClientRect();

describe('text in the log', () => {
  it('M1 a date is no list, and a list starts at its number', async () => {
    const [date, list] = await drawn(['26. 6. 2027', '4. Water\n5. Wait']);
    expect([wordsIn(date), date.querySelector('ol')]).toEqual(['26. 6. 2027', null]);
    expect(list.querySelector('ol')!.start).toBe(4);
  });

  it('M2 tildes in ranges strike nothing', async () => {
    expect((await drawn(['5~7 days, 10~12 kg'])).map(wordsIn)).toEqual(['5~7 days, 10~12 kg']);
  });

  it('M3 prices are no formulas', async () => {
    const [message] = await drawn(['**$5** now, $9 later']);
    expect([message, message.querySelector('strong')].map(wordsIn)).toEqual([
      '$5 now, $9 later',
      '$5',
    ]);
  });

  it('M4 angle brackets show from either side', async () => {
    const text = 'Send <order number>';
    expect((await drawn([text], true)).map(wordsIn)).toEqual([text, text]);
  });

  it('M5 a link keeps its underscores', async () => {
    const url = 'https://shop.test/_a_/b_c';
    expect((await drawn([url], true)).flatMap(linksIn)).toEqual([
      [url, url],
      [url, url],
    ]);
  });

  it('M6 nothing is escaped or unescaped twice', async () => {
    const url = 'https://shop.test/?a=1&lt=2';
    const [signs, links] = await drawn([`Q&A isn't "3 < 4"`, `${url} or [here](${url})`]);
    expect(wordsIn(signs)).toBe(`Q&A isn't "3 < 4"`);
    expect(linksIn(links)).toEqual([
      [url, url],
      ['here', url],
    ]);
  });

  it('M7 a line break breaks the line', async () => {
    const text = 'Mon 9-5\nTue 9-1';
    expect((await drawn([text], true)).map(({ innerText }) => innerText)).toEqual([text, text]);
  });

  it('M8 a long URL wraps and a wide table scrolls', async () => {
    const row = (cell: string) => `${`| ${cell} `.repeat(12)}|\n`;
    const [url, table] = await drawn([
      `https://shop.test/${'a'.repeat(282)}`,
      row('Month') + row('-') + row('Water'),
    ]);
    const log = url.closest('[part=log]')!;
    expect(boxOf(url.querySelector('a')!).right).toBeLessThan(boxOf(log).right);
    expect(boxOf(url.querySelector('a')!).height).toBeGreaterThan(100);
    await expect.poll(() => table.querySelector('td')).not.toBeNull();
    const last = table.querySelector('td:last-child')!;
    expect(boxOf(last).left).toBeGreaterThan(boxOf(log).right);
    last.scrollIntoView({ block: 'nearest', inline: 'nearest' });
    expect(boxOf(last).right).toBeLessThanOrEqual(boxOf(table).right);
    expect(log.scrollLeft).toBe(0);
  });

  it('M9 each text runs in its own direction', async () => {
    const messages = [said('שלום Tom!'), said('Hello!'), said('שלום Tom!', { from: 'visitor' })];
    const { all, field, fill } = await stage({ messages });
    const directionOf = (element: Element) => getComputedStyle(element).direction;
    expect(all('.bubble p').map(directionOf)).toEqual(['rtl', 'ltr', 'rtl']);
    await fill('שלום Tom!');
    expect(directionOf(field())).toBe('rtl');
    await fill('');
    expect(directionOf(field())).toBe('ltr');
  });

  it('M10 an emoji stays whole, and a URL gains none', async () => {
    const url = 'https://shop.test/:b:/x';
    const [message] = await drawn([`👩🏽‍🔧 ${url}`]);
    expect([wordsIn(message), linksIn(message)]).toEqual([`👩🏽‍🔧 ${url}`, [[url, url]]]);
  });

  it('M11 bold closes after full-width punctuation', async () => {
    const [message] = await drawn(['**送料：**無料']);
    expect([message, message.querySelector('strong')].map(wordsIn)).toEqual([
      '送料：無料',
      '送料：',
    ]);
  });

  it('M12 a link ends before an ideographic full stop', async () => {
    const url = 'https://shop.test/a';
    const messages = await drawn([`见${url}。谢谢`], true);
    expect(messages.flatMap(linksIn)).toEqual([
      [url, url],
      [url, url],
    ]);
    expect(messages.map(wordsIn)).toEqual([`见${url}。谢谢`, `见${url}。谢谢`]);
  });

  it('M14 a stream shows no half link and keeps the selection', async () => {
    const { store, part, one, found } = await stage();
    const show = (text: string, streaming = true) =>
      store.set({ messages: [said(text, { id: 's', streaming })] });
    const start = 'Ferns like shade. See [Help](https://sh';
    const whole = `${start}op.test/help) for more.\n\nBye`;
    await show(start);
    await expect.poll(() => wordsIn(part('message'))).toContain('Ferns like shade.');
    expect(wordsIn(part('message'))).not.toMatch(/[[\]]|https/);
    expect(linksIn(part('message'))).toEqual([]);
    await userEvent.dblClick(one('.bubble p'), { position: { x: 20, y: 12 } });
    expect(`${getSelection()}`).toBe('Ferns');
    await show(whole);
    await found(() => one('a[href="https://shop.test/help"]'));
    expect(`${getSelection()}`).toBe('Ferns');
    await show(whole, false);
    expect([part('message').ariaBusy, `${getSelection()}`]).toEqual([null, 'Ferns']);
  });
});
