import { expect, it } from 'vitest';
import { answer } from '../../../demo/bot/index.js';
import { platformSamples } from '../../../demo/bot/platforms.js';
import { plainText } from '../../../src/ui/markdown/plain-text.js';
import { samplesOf } from '../../support/samples.js';
import { press, read } from '../platforms/wire.js';

/** Every reply button, at any depth. */
function repliesIn(value) {
  if (!value || typeof value !== 'object') return [];
  return value.intent?.kind === 'reply' ? [value] : Object.values(value).flatMap(repliesIn);
}

it.each(Object.keys(platformSamples))('answers every press in %s’s format', async (name) => {
  const shown = read(answer({ text: name }));
  expect([shown.dialect, shown.problems]).toEqual([name.toLowerCase(), []]);
  const buttons = samplesOf(shown.dialect).flatMap(({ payload }) =>
    repliesIn(read(payload).messages),
  );
  expect(buttons.length).toBeGreaterThan(0);
  for (const button of buttons) {
    const { blocks, buttons: onward } = read(answer(await press(button)));
    expect(blocks[0].text).toContain(`in ${name}’s format`);
    expect(onward.map(({ label }) => label)).toEqual(['Other platforms', 'Menu']);
  }
});

it.each([
  'https://shop.test/_a_/~b?a=1&b=2',
  'ann_marie@shop.test',
  '*a* _b_ `c` [d](e) <b>f</b> &amp; Q&A',
  '\\agent tdImage:https://shop.test/a.png',
])('echoes %s as it was typed', (text) => {
  const { events, blocks } = read(answer({ text }));
  expect([events.length, blocks.length]).toEqual([1, 1]);
  expect(plainText(blocks[0].text)).toBe(`You said “${text}”.`);
});
