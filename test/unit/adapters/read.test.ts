import fc from 'fast-check';
import { createParser } from 'eventsource-parser';
import { expect, it } from 'vitest';
import { readEvents, readLines } from '../../../src/adapters/read.js';

/** A response whose bytes arrive in pieces of these sizes, over and over. */
function inPieces(text: string, sizes: number[]) {
  const bytes = new TextEncoder().encode(text);
  let at = 0;
  let turn = 0;
  return new Response(
    new ReadableStream({
      pull(controller) {
        if (at >= bytes.length) return controller.close();
        controller.enqueue(bytes.slice(at, (at += sizes[turn++ % sizes.length])));
      },
    }),
  );
}

const sizes = fc.array(fc.integer({ min: 1, max: 9 }), { minLength: 1 });
const made = (...parts: string[]) =>
  fc.string({ unit: fc.constantFrom(...parts), maxLength: 40, size: 'max' });

it('C7 reads the same lines wherever the bytes are cut', () =>
  fc.assert(
    fc.asyncProperty(made('a', 'ž', '茶', '🙂', '\n', '\r', '\r\n'), sizes, async (text, sizes) => {
      const lines: string[] = [];
      await readLines(inPieces(`${text}.`, sizes), (line) => lines.push(line));
      expect(lines).toEqual(`${text}.`.split(/\r\n|\r|\n/));
    }),
    { seed: 1, numRuns: 200 },
  ));

it('reads event streams as eventsource-parser does', () =>
  fc.assert(
    fc.asyncProperty(
      made('\ndata:', '\ndata', '\nevent:', '\nid:', ' ', ':', 'x', '🙂', '\n', '\r\n'),
      sizes,
      async (text, sizes) => {
        const [ours, theirs]: string[][][] = [[], []];
        createParser({ onEvent: ({ data, event }) => theirs.push([data, event ?? '']) }).feed(
          `${text}\n\n`,
        );
        await readEvents(inPieces(text, sizes), (data, name) => ours.push([data, name]));
        expect(ours).toEqual(theirs);
      },
    ),
    { seed: 1, numRuns: 300 },
  ));
