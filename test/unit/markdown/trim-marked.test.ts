import fc from 'fast-check';
import { afterEach, expect, it, vi } from 'vitest';
import { trimmedMarked } from '../../../scripts/build/trim-marked.js';
import { parse } from '../../../src/ui/markdown/parse.js';
import { markdownText } from '../../support/markdown.js';

afterEach(() => void vi.doUnmock('marked'));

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
      expect(parse(source)).toBeDefined();
      expect(JSON.stringify(built.parse(source))).toBe(JSON.stringify(parse(source)));
    }),
    { seed: 1, numRuns: 800 },
  );
});
