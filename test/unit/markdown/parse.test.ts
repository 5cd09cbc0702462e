import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { splitAtLinks } from '../../../src/ui/markdown/links.js';
import { parse } from '../../../src/ui/markdown/parse.js';
import { plainText } from '../../../src/ui/markdown/plain-text.js';
import { markdownText } from '../../support/markdown.js';

describe('addresses in prose', () => {
  it.each([
    ['See https://shop.test/a.', 'https://shop.test/a'],
    ['(https://shop.test/a), then', 'https://shop.test/a'],
    ['https://shop.test/Fern_(plant)!', 'https://shop.test/Fern_(plant)'],
    ['"https://shop.test/?a[]=1"', 'https://shop.test/?a[]=1'],
    ['见https://shop.test/茶。谢谢', 'https://shop.test/茶'],
    ['https://shop.test/a👍', 'https://shop.test/a'],
    ['HTTPS://SHOP.TEST', 'HTTPS://SHOP.TEST'],
    ['at www.shop.test?', 'https://www.shop.test'],
    ['mail ana_b+x@shop.test.', 'mailto:ana_b+x@shop.test'],
    ['https://ana@shop.test/', 'https://ana@shop.test/'],
    ['https://... or www...', undefined],
    ['lit@3.1.0 and @ana, 3@4.50', undefined],
  ])('%s', (text, href) => {
    expect(splitAtLinks(text).flatMap((piece) => piece.href ?? [])).toEqual(href ? [href] : []);
  });

  it('loses no character', () => {
    fc.assert(
      fc.property(markdownText(['www.', '@', '.']), (text) => {
        expect(
          splitAtLinks(text)
            .map((piece) => piece.text)
            .join(''),
        ).toBe(text);
      }),
      { seed: 2, numRuns: 300 },
    );
  });
});

describe('plain text', () => {
  it.each([
    ['# Care\r\n\r\n**Water** [weekly](/w) &amp; `mist`', 'Care\nWater weekly & mist'],
    ['- [x] one\n  - two\n\n> three<br>four', 'one\ntwo\nthree\nfour'],
    ['| a | b |\n|---|---|\n| 1 | <b>2</b> |', 'a, b\n1, 2'],
    ['![A fern](fern.png)\n\n---\n\n```js\na &amp; b\n```', 'A fern\na &amp; b'],
    ['Send <order number> \\*now\\*', 'Send <order number> *now*'],
  ])('%j', (text, words) => expect(plainText(text)).toBe(words));
});

describe('limits', () => {
  const many = (piece: string) => piece.repeat(100_000 / piece.length);

  it.each([
    '[',
    '*',
    '>',
    '`',
    '> ',
    '- ',
    '*a ',
    '_a ',
    '[a](',
    '![a',
    '<b>',
    '~~a ',
    '> # a\nb\n',
  ])('refuses thousands of %j', (piece) =>
    expect(parse(`${many(piece)}x* y_ z~~`)).toBeUndefined(),
  );

  it('refuses endless lines and deep nesting', () => {
    expect(parse(`1. ${'a\n'.repeat(20_001)}`)).toBeUndefined();
    expect(parse(`${'> '.repeat(30)}a`)).toBeUndefined();
  });

  it('makes no cell that was not written', () => {
    const [table] = parse(`${'|a'.repeat(300)}\n${'|-'.repeat(300)}\n${'b\n'.repeat(1000)}`);
    expect(table.rows.flat()).toHaveLength(1000);
  });

  it.each([
    ['paragraph', 'Water **weekly**, see [care](https://shop.test/care) or `mist`! '],
    ['list', '- Water **weekly** and mist often\n  - never at noon\n'],
    ['table', '| Fern | **low** | 12 | weekly |\n'],
    ['code', 'a[i] = *b < _c; // `d`\n'],
  ])('takes 200 KB as one %s', (type, piece) => {
    const head = { table: '|a|b|c|d|\n|-|-|-|-|\n', code: '```\n' }[type] ?? '';
    expect(parse(head + many(piece) + many(piece))?.[0].type).toBe(type);
  });
});
