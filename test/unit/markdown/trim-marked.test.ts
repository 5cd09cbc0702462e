import fc from 'fast-check';
import { afterEach, expect, it, vi } from 'vitest';
import { trimmedMarked } from '../../../scripts/build/trim-marked.js';
import { allSyntax } from '../../../src/ui/markdown/all-syntax.js';
import { parse } from '../../../src/ui/markdown/parse.js';
import { markdownText } from '../../support/markdown.js';

afterEach(() => void vi.doUnmock('marked'));

/** Tokens without a flag that only marked's own renderer reads. */
const drawable = (tokens: unknown) =>
  JSON.stringify(tokens, (key, value) => (key === 'escaped' ? undefined : value));

it('the trimmed marked of the build makes the tokens that the real one makes', async () => {
  const trimmed = await import(`data:text/javascript,${encodeURIComponent(await trimmedMarked())}`);
  expect(trimmed.Lexer.lex).toBeUndefined();
  vi.doMock('marked', () => trimmed);
  vi.resetModules();
  const built = await import('../../../src/ui/markdown/parse.js');
  expect(built.parse).not.toBe(parse);
  fc.assert(
    fc.property(markdownText(['\n>\t', '\n>> ', '\n-\t', '\n   ', '\\|', '\nlazy']), (text) => {
      const source = text.replaceAll('\r', '');
      expect(parse(source, allSyntax)).toBeDefined();
      expect(drawable(built.parse(source, allSyntax))).toBe(drawable(parse(source, allSyntax)));
    }),
    { seed: 1, numRuns: 800 },
  );
});
