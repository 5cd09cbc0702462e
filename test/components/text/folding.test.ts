import fc from 'fast-check';
import { describe, expect, it, vi } from 'vitest';
import { userEvent } from 'vitest/browser';
import { fold } from '../../../src/ui/message/fold.js';
import { largeMessages, largeStart } from '../../bench/content.js';
import { markdownText } from '../../support/markdown.js';
import { widget } from '../blocks/widget.js';

const elementsIn = (root: ParentNode): number =>
  [...root.querySelectorAll('*')].reduce(
    (count, { shadowRoot }) => count + 1 + (shadowRoot ? elementsIn(shadowRoot) : 0),
    0,
  );

describe('a very long message', () => {
  it('is bounded in the log and in its announcement, whatever it is made of', async () => {
    const chat = await widget();
    for (const [id, payload] of Object.entries(largeMessages)) {
      chat.element.receive({ ...payload, id });
      const message = await vi.waitUntil(() => {
        const last = chat.all('[part~=message]').at(-1);
        const drawn = last?.querySelector('.bubble') && !last.querySelector('.pending');
        return (
          drawn &&
          chat.all('[part~=message]').length > Object.keys(largeMessages).indexOf(id) &&
          last
        );
      }, 15_000);
      expect(elementsIn(message), id).toBeLessThan(10_000);
      for (const { textContent } of [message, ...chat.all('[aria-live] > *')]) {
        expect(textContent!.replace(/\s/g, '').length, id).toBeLessThan(110_000);
        expect(textContent, id).not.toMatch(/\p{M}{1000}|(aא){1000}|ب{1000}/u);
      }
    }
    expect(chat.messages()[0]).toContain(largeStart);
  });

  it('shows every word in the end, keeps its buttons in reach and the reader’s place', async () => {
    const chat = await widget();
    const lines = Array.from({ length: 4000 }, (_, at) => `Line ${at} of the long answer.`);
    chat.element.receive({ text: lines.join('\n'), buttons: ['Thanks'] });
    await chat.button('Thanks');
    const [log] = chat.all('[part~=log]');
    for (const isLast of [false, true]) {
      const more = await chat.button('Show more');
      more.scrollIntoView();
      await new Promise(requestAnimationFrame);
      const top = log.scrollTop;
      await userEvent.click(more);
      await new Promise(requestAnimationFrame);
      expect([log.scrollTop, more.isConnected]).toEqual([top, !isLast]);
      expect(chat.focused()!.matches('[part~=message]')).toBe(true);
    }
    expect(chat.all('.markdown')[0].textContent).toBe(lines.join('\n'));
  });

  it('is cut to a start of itself that grows with each page', () => {
    fc.assert(
      fc.property(markdownText(['😀', 'aא']), (piece) => {
        const text = `${piece} `.repeat(60_000 / (piece.length + 1));
        const [first, second] = [1, 2].map((pages) => fold(text, pages));
        expect(first.folded && first.shown.isWellFormed()).toBe(true);
        expect(text.startsWith(second.shown) && second.shown.length > first.shown.length).toBe(
          true,
        );
        expect(fold(text, 100)).toEqual({ shown: text, folded: false });
      }),
      { seed: 6, numRuns: 15 },
    );
  });

  it('does not count or cut a picture that is written into it', () => {
    const url = `data:image/png;base64,${'A'.repeat(200_000)}`;
    const blocks = [
      { text: `![a](${url}) b` },
      { html: `<img src="${url}">` },
      { kind: 'image', url },
    ];
    expect(fold(blocks).shown).toBe(blocks);
  });
});

it('folds reasoning as it streams, and neither announces nor reports it', async () => {
  const chat = await widget();
  const reported = vi.fn();
  chat.element.addEventListener('tessera-message', ({ detail }) => reported(detail.text));
  chat.element.receive({ id: 'm', delta: `<think>${'Be brief. '.repeat(6000)}` });
  await chat.last('summary', /Reasoning/);
  expect(chat.all('.bubble')).toEqual([]);

  chat.element.receive([
    { id: 'm', delta: '</think>\n\nWe open at nine.' },
    { id: 'm', done: true },
  ]);
  await chat.last('[aria-live] > *', 'We open at nine.');
  expect(chat.messages()).toEqual(['Reasoning We open at nine.']);
  await expect.poll(() => reported.mock.calls).toEqual([['We open at nine.']]);

  await userEvent.click(await chat.last('summary'));
  await chat.last('.step-body', /^Be brief.*Show more$/);
});
