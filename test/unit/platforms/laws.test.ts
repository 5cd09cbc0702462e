import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { safeUrl } from '../../../src/model/url.js';
import { samplesOf } from '../../support/samples.js';
import { frameOf, read } from './wire.js';

const names = ['manychat', 'absolutchat', 'telegram', 'viber', 'apple', 'userlike', 'corezoid'];

/** Every `[holder, key]` in a JSON value. */
const placesIn = (value) =>
  value && typeof value === 'object'
    ? Object.keys(value).flatMap((key) => [[value, key], ...placesIn(value[key])])
    : [];

const junk = fc.oneof(
  fc.jsonValue({ maxDepth: 2 }),
  fc.constantFrom(
    'javascript:alert(1)',
    '__proto__',
    'constructor',
    '{{a}}',
    { toString: 1 },
    [null],
    -1,
    1e21,
  ),
);

describe.each(names)('%s', (name) => {
  const samples = samplesOf(name);

  it('recognises and shows every sample without a problem', () => {
    for (const { title, payload } of samples) {
      const { dialect, problems, messages } = read(payload);
      expect([dialect, problems, messages.length > 0], title).toEqual([name, [], true]);
    }
  });

  it('shows the same for JSON text with a byte order mark, CRLF and numbers as strings', () => {
    const quoted = (_, value) => (typeof value === 'number' ? String(value) : value);
    const seen = (payload) => JSON.stringify(read(payload).events, quoted);
    for (const { title, payload } of samples) {
      const typed = `\uFEFF${JSON.stringify(payload, quoted, 2).replaceAll('\n', '\r\n')}`;
      expect(seen(typed), title).toBe(seen(payload));
    }
  });

  it('survives any damage, with safe URLs and answers that can be sent', async () => {
    const damage = fc.array(fc.tuple(fc.nat(), junk), { minLength: 1, maxLength: 3 });
    await fc.assert(
      fc.asyncProperty(fc.constantFrom(...samples), damage, async (sample, changes) => {
        const payload = structuredClone(sample.payload);
        for (const [at, value] of changes) {
          const places = placesIn(payload);
          const [holder, key] = places[at % places.length];
          holder[key] = structuredClone(value);
        }
        const { events, problems } = read(payload);
        expect(problems.join()).not.toContain('cannot be read');
        const opaque = JSON.parse(
          JSON.stringify(events, (key, value) => (/^(reply|data)$/.test(key) ? 0 : value)),
        );
        for (const [holder, key] of placesIn(opaque)) {
          if (!/^(url|image|preview|avatar)$/.test(key)) continue;
          expect(safeUrl(holder[key], 'link') ?? safeUrl(holder[key], 'media')).toBe(holder[key]);
        }
        const asking = placesIn(events).find(
          ([holder, key]) => key === 'reply' && holder.reply?.dialect,
        );
        if (asking) await frameOf({ kind: 'choice', text: 'A', reply: asking[0].reply });
      }),
      { seed: 6, numRuns: Number(process.env.RUNS ?? 100) },
    );
  });
});
