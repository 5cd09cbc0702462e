import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { fitsPattern } from '../../../src/ui/pattern.js';

const { pattern } = fc.letrec<{ pattern: string; term: string }>((tie) => ({
  pattern: fc
    .array(fc.array(tie('term'), { maxLength: 3 }), { minLength: 1, maxLength: 2 })
    .map((branches) => branches.map((terms) => terms.join('')).join('|')),
  term: fc.oneof(
    { maxDepth: 3 },
    fc
      .tuple(
        fc.constantFrom(
          'a',
          'b',
          '.',
          '\\d',
          '\\W',
          '[ab]',
          '[^a]',
          '[)|\\]]',
          '\\(',
          '\\x61',
          '{',
        ),
        fc.constantFrom('', '', '*', '+', '?', '+?', '{2}', '{0,2}', '{2,}'),
      )
      .map((parts) => parts.join('')),
    fc.constantFrom('^', '$', '\\b'),
    fc
      .tuple(
        fc.constantFrom('(', '(?:'),
        tie('pattern'),
        fc.constantFrom(')', ')*', ')+', '){1,2}'),
      )
      .map((parts) => parts.join('')),
    fc
      .tuple(fc.constantFrom('(?=', '(?!', '(?<=', '(?<!'), tie('pattern'))
      .map((parts) => `${parts.join('')})`),
  ),
}));

describe('fitsPattern', () => {
  it('agrees with RegExp', () => {
    const text = fc.string({ unit: fc.constantFrom(...'aab1 ({|'), maxLength: 6 });
    fc.assert(
      fc.property(pattern, text, fc.boolean(), (body, text, whole) => {
        const source = whole ? `^(?:${body})$` : body;
        expect(fitsPattern(source, text)).toBe(new RegExp(source).test(text));
      }),
      { seed: 1, numRuns: 2000 },
    );
  });

  const email = String.raw`^(?=.{1,254}$)[\w+-]+(\.[\w+-]+)*@([a-z\d]+(-[a-z\d]+)*\.)+[a-z]{2,}$`;

  it.each([
    [email, 'ana.b@shop.example', true],
    [email, 'ana..b@shop.example', false],
    [String.raw`^(?<zip>\d{5})(-\d{4})?$`, '12345-678', false],
    [String.raw`^\p{L}+$`, 'Žofie', true],
    [String.raw`^\p{L}+$`, 'p{L}', false],
    [String.raw`^[\w-.]+$`, 'a b', false],
  ])('judges %s on %s', (source, text, fits) => {
    expect(fitsPattern(source, text)).toBe(fits);
  });

  it.each(['^(a+)+$', '^(a|a)*$', '^(\\w+\\s?)*$', '^a*a*a*a*a*a*a*a*a*a*$'])(
    'refuses a near miss of %s, which RegExp would never finish',
    (source) => {
      expect(fitsPattern(source, `${'a'.repeat(200)}!`)).toBe(false);
      expect(fitsPattern(source, 'a'.repeat(200))).toBe(true);
    },
  );

  it.each([
    ['invalid', '(['],
    ['of another engine', '(?i)^b$'],
    ['a back reference', '^(b)\\1$'],
    ['too costly', '(a?){99999999999}b'],
    ['too long', 'b'.repeat(10_001)],
  ])('leaves the judging to the bot when a pattern is %s', (_, source) => {
    expect(fitsPattern(source, 'aaa')).toBe(true);
  });
});
