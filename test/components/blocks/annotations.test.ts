import { afterEach, describe, expect, it, vi } from 'vitest';
import type { Message } from '../../../src/model/message.js';
import type { CustomRenderer } from '../../../src/ui/render-context.js';
import { everyBlock } from '../../support/every-block.js';
import { stage } from './stage.js';

afterEach(() => void vi.restoreAllMocks());

describe('a quote', () => {
  const quoting = (blocks: Message['blocks']) =>
    stage(
      { kind: 'quote', messageId: 'o' },
      { find: (id) => ({ id, from: 'bot', name: 'Ana', time: 0, blocks }) },
    );

  it('takes its words from the original, and leads to it', async () => {
    const { one, words, reveal } = await quoting(everyBlock.text);
    expect(words()).toBe('Ana Welcome to Fernhill.');
    one('button').click();
    expect(reveal).toHaveBeenCalledWith('o');
  });

  it.each([
    ['file', 'Care guide.pdf'],
    ['carousel', 'Monstera'],
    ['receipt', 'Receipt'],
    ['html', 'Message'],
  ] as const)('names a %s', async (kind, gist) => {
    expect((await quoting(everyBlock[kind])).words('.quote-text')).toBe(gist);
  });

  it('is no button when the original is gone', async () => {
    const { all, words } = await stage({ ...everyBlock.quote[0], messageId: 'gone' });
    expect([words(), all('button')]).toEqual(['You Is this one safe for cats?', []]);
  });
});

describe('a step', () => {
  const [, call] = everyBlock.step;
  const running = { ...call, state: 'running', result: undefined } as const;

  it('starts folded, and stays open while it is updated', async () => {
    const { one, words, redraw } = await stage(running, { message: { streaming: true } });
    expect(words()).toBe('Check stock Working…');
    one('summary').click();
    await redraw({}, call);
    await expect.poll(words).toBe('Check stock {"plant":"fern"} 12');
  });

  it('stops working when its reply was stopped', async () => {
    expect((await stage(running)).words()).toBe('Check stock');
  });

  it.each([
    ['getWeather', 'Get weather'],
    ['web-search', 'Web search'],
    ['fetchURLPreview', 'Fetch URL preview'],
    ['listPDFs', 'List PDFs'],
    ['mcp__shop__list_orders', 'Mcp shop list orders'],
    ['_', '_'],
  ])('names the tool %s in words, unless it has a title', async (tool, name) => {
    const { words, redraw } = await stage({ ...running, tool });
    expect(words()).toBe(name);
    await redraw({}, { ...running, tool, title: 'as_written' });
    expect(words()).toBe('as_written');
  });
});

it('sources are numbered, name their site and link where they can', async () => {
  const { all, words } = await stage(everyBlock.sources[0], { linkTarget: '_self' });
  expect(words('ol')).toBe(
    '1 Plants that are safe for cats and dogs pets.example 2 fernhill.example 3 Staff handbook',
  );
  expect(all<HTMLAnchorElement>('a').map(({ target }) => target)).toEqual(['_self', '_self']);
});

describe('a block of the owner', () => {
  const [block] = everyBlock.custom;
  const drawnBy = (tracker: CustomRenderer) => stage(block, { renderers: { tracker } });

  it('is drawn once, and can answer', async () => {
    const node = document.createElement('progress');
    const tracker = vi.fn<CustomRenderer>(() => node);
    const { one, redraw, say } = await drawnBy(tracker);
    await redraw({ current: false }, structuredClone(block));
    expect(one('progress')).toBe(node);
    expect(tracker).toHaveBeenCalledExactlyOnceWith({ stage: 2 }, expect.anything());
    const [, chat] = tracker.mock.calls[0];
    chat.send('Hi');
    chat.send({ text: 'Cancel', order: 7 });
    expect(say.mock.calls).toEqual([
      [{ kind: 'text', text: 'Hi' }],
      [{ kind: 'payload', payload: { text: 'Cancel', order: 7 }, text: 'Cancel' }],
    ]);
  });

  it.each([
    ['throws', () => JSON.parse('{')],
    ['returns nothing', () => undefined],
  ])('shows its text and tells the owner when the renderer %s', async (_, tracker) => {
    const error = vi.spyOn(console, 'error').mockImplementation(() => {});
    expect((await drawnBy(tracker)).words()).toBe(block.text);
    expect(error.mock.calls[0][0]).toContain('"tracker"');
  });

  it('without a renderer or a text is never blank', async () => {
    const { words } = await stage({ kind: 'custom', name: 'constructor', data: null });
    expect(words()).toBe('This couldn’t be shown.');
  });
});
