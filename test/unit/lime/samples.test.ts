import { expect, it } from 'vitest';
import { limeTour } from '../../../demo/bot/lime-tour.js';
import { samplesOf } from '../../support/samples.js';
import { press, read } from '../platforms/wire.js';

it.each([
  ['lime', 'lime'],
  ['whatsapp', 'lime'],
  ['messenger', 'messenger'],
])('shows every sample of %s, read as %s, without a problem', (file, name) => {
  for (const { title, payload } of samplesOf(file)) {
    const { dialect, problems, messages } = read(payload);
    expect([dialect, problems, messages.length > 0], title).toEqual([name, [], true]);
  }
});

it('leads from every stop of the tour back to its menu', async () => {
  const stops = read(limeTour({ text: 'LIME tour' })).buttons.slice(0, -1);
  expect(stops.length).toBeGreaterThan(10);
  for (const stop of stops) {
    const { dialect, problems, events, buttons } = read(limeTour(await press(stop)));
    expect([dialect, problems], stop.label).toEqual(['lime', []]);
    const goesOn = buttons.some(({ label }) => label === 'LIME tour');
    expect(goesOn || JSON.stringify(events.at(-1)).includes('"reply"'), stop.label).toBe(true);
  }
});

it('shows an answer as it arrived, but never a secret', () => {
  const shown = (message) => read(limeTour(message)).blocks[0].text;
  expect(shown({ type: 'text/plain', content: '2' })).toContain('"content": "2"');
  const content = { type: 'text/plain', value: '4821' };
  expect(shown({ type: 'application/vnd.lime.sensitive+json', content })).not.toContain('4821');
});

it('leaves other messages to the rest of the bot', () => {
  expect(limeTour({ type: 'text', text: 'Hi' })).toBeUndefined();
  expect(limeTour({ type: 'text/plain', content: 'Menu' })).toBeUndefined();
});
