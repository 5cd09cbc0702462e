import fc from 'fast-check';
import { createParser } from 'eventsource-parser';
import { expect, it } from 'vitest';
import { readLines } from '../../../src/adapters/read.js';
import { eventLines } from '../../../src/dialects/body.js';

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
        const [ours, theirs]: string[][] = [[], []];
        createParser({ onEvent: ({ data }) => theirs.push(data) }).feed(`${text}\n\n`);
        const onLine = eventLines((data) => ours.push(data));
        await readLines(inPieces(text, sizes), onLine);
        onLine('');
        expect(ours).toEqual(theirs);
      },
    ),
    { seed: 1, numRuns: 300 },
  ));

/** A response of 200 one-line chunks, after which `end` decides. */
function burst(end: (controller: ReadableStreamDefaultController) => unknown) {
  const all = Array.from({ length: 200 }, (_, at) => String(at));
  const left = [...all];
  const pull = (controller) =>
    left.length ? controller.enqueue(Buffer.from(`${left.shift()}\n`)) : end(controller);
  return { all, response: new Response(new ReadableStream({ pull }, { highWaterMark: 0 })) };
}

it('hands on the last of a burst while the stream stays open', async () => {
  let close = () => {};
  const { all, response } = burst((controller) => (close = () => controller.close()));
  const lines: string[] = [];
  const reading = readLines(response, (line) => lines.push(line));
  await expect.poll(() => lines).toEqual(all);
  close();
  await reading;
});

it('keeps all of a burst that breaks off', async () => {
  const { all, response } = burst((controller) => controller.error(new Error('Reset')));
  const lines: string[] = [];
  await expect(
    readLines(response, (line, broken) => broken || lines.push(line)),
  ).rejects.toMatchObject({
    code: 'cut',
  });
  expect(lines).toEqual(all);
});

it('refuses a line that never ends, however small its chunks', async () => {
  const { response } = burst((controller) => controller.enqueue(Buffer.alloc(500, 'a')));
  await expect(readLines(response, () => {})).rejects.toMatchObject({ code: 'server' });
});
