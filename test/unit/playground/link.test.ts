import { deflateSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, it, vi } from 'vitest';
import { defaultDesign } from '../../../src/playground/design.js';
import { readFragment, savedDraft, writeFragment } from '../../../src/playground/link.js';

const forged = (example: object) =>
  `#v1=${deflateSync(JSON.stringify(example)).toString('base64url')}`;

describe('a shared link', () => {
  it('carries any text in characters that no messenger rewrites', () =>
    fc.assert(
      fc.asyncProperty(fc.string({ unit: 'binary' }), async (source) => {
        const example = { source, design: { ...defaultDesign, heading: `>${source}` } };
        const fragment = await writeFragment(example);
        expect(fragment).toMatch(/^#v1=[\w-]+$/);
        expect(await readFragment(fragment)).toEqual(example);
      }),
      { seed: 1, numRuns: 25 },
    ));

  it('sets nothing but the designer’s own fields', async () => {
    const design = { heading: 'Hi', endpoint: '/bot', onclick: 'x', color: 4 };
    expect(await readFragment(forged({ source: '', endpoint: '/bot', design }))).toEqual({
      source: '',
      design: { ...defaultDesign, heading: 'Hi' },
    });
  });

  it.each([
    ['cut short', forged({ source: 'Hello there' }).slice(0, -6), 'damaged'],
    ['not base 64', '#v1=%%%', 'damaged'],
    ['without text', forged({ source: 1 }), 'damaged'],
    ['of a later version', '#v2=abc', 'newer playground'],
    ['huge when unpacked', forged({ source: 'a'.repeat(2_000_000) }), 'larger than 1 MB'],
  ])('is refused when %s', (_, fragment, message) =>
    expect(readFragment(fragment)).rejects.toThrow(message),
  );

  it('is not written when it could not be read', () =>
    expect(writeFragment({ source: 'a'.repeat(1_000_000), design: defaultDesign })).rejects.toThrow(
      'larger than 1 MB',
    ));

  it('is not seen in another fragment', async () => {
    expect(await readFragment('#top')).toBeUndefined();
  });
});

it('opens a draft of format 1 that has no addresses and no mode', () => {
  const design = { color: '#1f7a4d', theme: 'auto', position: 'right', heading: 'Fern', lang: '' };
  vi.stubGlobal('history', { state: { version: 1, source: 'Hi', design, guarded: false } });
  expect(savedDraft()).toEqual({
    source: 'Hi',
    design: { ...defaultDesign, ...design },
    tab: 'message',
    addresses: { endpoint: '', script: '' },
    guarded: false,
  });
});
