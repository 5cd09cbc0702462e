import fc from 'fast-check';
import { Lexer } from 'marked';
import { describe, expect, it } from 'vitest';
import { allSyntax } from '../../../src/ui/markdown/all-syntax.js';
import { splitAtLinks } from '../../../src/ui/markdown/links.js';
import { parse as parseWith } from '../../../src/ui/markdown/parse.js';
import { plainText } from '../../../src/ui/markdown/plain-text.js';
import { markdownText } from '../../support/markdown.js';

const parse = (text: string) => parseWith(text, allSyntax);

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
  ])('%j', (text, words) => expect(plainText(text, allSyntax)).toBe(words));
});

it('says no tag and no table rule before those features have loaded', () => {
  const words = plainText('<p>See <a href="/a">this</a></p>\n\na | b\n--- | ---\n1 | 2', []);
  expect(words.replace(/\s+/g, ' ').trim()).toBe('See this a | b 1 | 2');
});

describe('lists', () => {
  /** The kinds, numbers and words of some tokens, however they are spaced. */
  const outline = (tokens) =>
    tokens.flatMap((token) => {
      if (token.type === 'space' || token.type === 'checkbox') return [];
      if (token.type !== 'list') return token.text.replace(/^\[x\] |^ +/gm, '').trimEnd();
      const items = token.items.map(({ checked, tokens }) => [!!checked, outline(tokens)]);
      return { start: token.start, items };
    });

  it('are read as marked reads them, when they are written as CommonMark asks', () => {
    const { list } = fc.letrec((tie) => ({
      list: fc
        .tuple(
          fc.constantFrom('- ', '* ', '1. ', '1) ', '-   '),
          fc.array(tie('item'), { minLength: 1, maxLength: 3 }),
          fc.constantFrom('\n', '\n\n'),
        )
        .map(([mark, items, gap]) =>
          items
            .map((item) => mark + item.replace(/\n(?=.)/g, `\n${' '.repeat(mark.length)}`))
            .join(gap),
        ),
      item: fc.oneof(
        { maxDepth: 3 },
        fc.constantFrom('a', '[x] a', 'a\nb', 'a\n\nb', 'a\n```sh\n- b\n\n  c\n```', 'a\n> b'),
        tie('list').map((inner) => `a\n${inner}`),
      ),
    }));
    const after = fc.constantFrom('', '\n\nEnd', '\n# End', '\n+ End', '\n```\nEnd\n```');
    fc.assert(
      fc.property(list, after, (text, end) => {
        expect(outline(parse(text + end))).toEqual(outline(Lexer.lex(text + end)));
      }),
      { seed: 5, numRuns: 300 },
    );
  });

  it.each([
    ['1. a\n  - b\n    - c\n2. d', '1. a\n   - b\n     - c\n2. d'],
    ['-\ta\n\t- b', '- a\n  - b'],
    ['1. a\nb\n2. c', '1. a\n   b\n2. c'],
  ])('read %j as %j', (text, tidy) => expect(outline(parse(text))).toEqual(outline(parse(tidy))));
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
    const [table] = parse(`${'|a'.repeat(300)}\n${'|-'.repeat(300)}\n${'|b\n'.repeat(1000)}`);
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
