import { afterAll, beforeAll, describe, expect, it, vi } from 'vitest';
import { tilesAround } from '../../../src/ui/blocks/cards/tiles.js';
import { formatBytes, formatDate, formatMoney, localDay } from '../../../src/ui/blocks/format.js';
import { boxStyle } from '../../../src/ui/blocks/media/size.js';

const spaced = (text: string) => text.replace(/\s/g, ' ');

describe('money', () => {
  it.each([
    [1234.5, 'USD', 'en-US', '$1,234.50'],
    [1234.5, ' eur ', 'de', '1.234,50 €'],
    [1200, 'JPY', 'en-US', '¥1,200'],
    [-5, 'GBP', 'en-GB', '-£5.00'],
    [0.00042, 'BTC', 'en-US', '0.00042 BTC'],
    [10.5, 'R$', 'pt-BR', '10,50 R$'],
    [300, 'points', 'en-US', '300 points'],
    [0.1 + 0.2, undefined, 'en-US', '0.30'],
  ])('writes %d %s in %s as %s', (amount, currency, locale, written) => {
    expect(spaced(formatMoney(amount, currency, locale))).toBe(written);
  });
});

describe('dates, for a visitor in Los Angeles', () => {
  beforeAll(() => void vi.stubEnv('TZ', 'America/Los_Angeles'));
  afterAll(() => void vi.unstubAllEnvs());

  it('names a transcript for the visitor’s day, not for UTC’s', () => {
    expect(localDay(new Date('2027-03-01T02:30Z'))).toBe('2027-02-28');
  });

  it.each([
    ['2027-03-01', 'Mar 1, 2027'],
    ['2027-03-14T02:30', 'Mar 14, 2027, 2:30 AM'],
    ['2027-03-01T02:30:00.000Z', 'Feb 28, 2027, 6:30 PM'],
    ['2027-03-01 12:00+01:00', 'Mar 1, 2027, 3:00 AM'],
    ['2027-13-01', '2027-13-01'],
    ['next week', 'next week'],
  ])('writes %s as %s', (iso, written) => {
    expect(spaced(formatDate(iso, 'en-US'))).toBe(written);
  });
});

describe('file sizes', () => {
  it.each([
    [12, 'en', '12 bytes'],
    [48_200, 'en', '48 kB'],
    [999_900, 'en', '1 MB'],
    [1_250_000, 'fr', '1,3 Mo'],
  ])('writes %d in %s as %s', (bytes, locale, written) => {
    expect(spaced(formatBytes(bytes, locale))).toBe(written);
  });
});

describe('the box of a medium', () => {
  it.each([
    [{ width: 200, height: 100 }, {}, 200, 2],
    [{ height: 100 }, { width: 900, height: 300 }, 300, 3],
    [{}, { width: 1000, height: 2000 }, 112.5, 0.5],
    [{}, { width: 64, height: 64 }, 64, 1],
    [{ width: 3000, height: 6000 }, {}, 200, 0.5],
    [{ width: -1, height: 0, ratio: Infinity }, {}, 300, 4 / 3],
  ])('for %o, found to be %o, is %d px wide', (size, natural, width, ratio) => {
    expect(boxStyle(size, natural)).toBe(`--_width:${width}px;--_ratio:${ratio}`);
  });
});

describe('map tiles', () => {
  it('meet at the point where the equator crosses the meridian', () => {
    expect(tilesAround(0, 0, '{z}/{x}/{y}')).toEqual([
      { url: '15/16383/16383', left: -256, top: -256 },
      { url: '15/16384/16383', left: 0, top: -256 },
      { url: '15/16383/16384', left: -256, top: 0 },
      { url: '15/16384/16384', left: 0, top: 0 },
    ]);
  });

  it('put Trafalgar Square on its tile', () => {
    const under = tilesAround(51.508, -0.128, '{x}/{y}').findLast((t) => t.left <= 0 && t.top <= 0);
    expect(under?.url).toBe('16372/10896');
  });

  it('wrap around the date line', () => {
    expect(new Set(tilesAround(0, 180, '{x}').map(({ url }) => url))).toEqual(
      new Set(['32767', '0']),
    );
  });
});
