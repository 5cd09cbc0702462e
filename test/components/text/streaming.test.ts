import { fixtureCleanup } from '@open-wc/testing';
import fc from 'fast-check';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { markdownText } from '../../support/markdown.js';
import { markup, stage } from './draw.js';

afterEach(() => {
  fixtureCleanup();
  vi.useRealTimers();
});

const streaming = { streaming: true };

const answer = `## Caring for a *fern*

Water **twice a week**, see [the guide](https://shop.test/care_guide) or run \`mist --all\`.
It is ~~hard~~ <b>easy</b> &amp; fun: https://shop.test/a_b is the page.

1. Check the soil
   - dry: **water *now***
   - wet: wait

2. Turn the pot

- [x] Bought
- [ ] Repotted

| Plant | Light |
|:--|--:|
| Fern | **low** |
| Pothos | any |

\`\`\`js
water(fern);

rest();
\`\`\`

> Less is more.

Done.`;

describe('a streamed text', () => {
  it('ends as the same DOM as the whole text, wherever it is cut', () => {
    fc.assert(
      fc.property(
        markdownText(),
        fc.array(fc.nat(), { maxLength: 30, size: 'max' }),
        (text, cuts) => {
          const place = stage();
          const ends = cuts.map((cut) => cut % (text.length + 1)).sort((a, b) => a - b);
          for (const end of ends) place.text(text.slice(0, end), streaming);
          expect(markup(place.text(text), /^$/)).toBe(markup(stage().text(text), /^$/));
          fixtureCleanup();
        },
      ),
      { seed: 4, numRuns: 300 },
    );
  });

  it('letter by letter, shows no mark, takes back no word and replaces no element', () => {
    const place = stage();
    let elements: Element[] = [];
    let words = '';
    for (let end = 1; end <= answer.length + 1; end++) {
      const root = place.text(answer.slice(0, end), { streaming: end <= answer.length });
      const at = JSON.stringify(answer.slice(Math.max(0, end - 20), end));
      const shown = root.textContent!.replace(/\s/g, '');
      expect(shown, at).not.toMatch(/[*`~#|[\]<>]|&a|care_/);
      expect(
        elements.filter((element) => !element.isConnected),
        at,
      ).toEqual([]);
      for (const link of root.querySelectorAll('a'))
        expect(link.href, at).toMatch(/care_guide$|a_b$/);
      // The first letters of an address pass for a word.
      expect(shown.slice(0, words.length), at).toBe(words);
      words = shown.replace(/h(t(t(ps?:?\/*)?)?)?$/, '');
      elements = [...root.querySelectorAll('*')];
    }
  });

  it.each([
    ['See [Help](https://sh', '‹p›See Help‹/›'],
    ['See ![a fern](https://sh', '‹p›See‹/›'],
    ['a **b *c', '‹p›a ‹strong›b ‹em›c‹/›‹/›‹/›'],
    ['a ``b`c', '‹p›a ‹code›b`c‹/›‹/›'],
    ['2 * 3, a_b, 4*5', '‹p›2 * 3, a_b, 4*5‹/›'],
    ['**Price: **$5 or', '‹p›‹strong›Price:‹/› $5 or‹/›'],
    ['In C:\\a\\(old) it', '‹p›In C:\\a\\(old) it‹/›'],
    ['a\n-', '‹p›a‹/›'],
    ['a\ud83c', '‹p›a‹/›'],
    ['42', '‹p›42‹/›'],
  ])('draws %j so far', (text, shown) => {
    expect(markup(stage().text(text, streaming))).toBe(shown);
  });

  it('keeps a selection in the paragraph that grows, to the end', () => {
    const place = stage();
    const walker = document.createTreeWalker(
      place.text('Water it', streaming),
      NodeFilter.SHOW_TEXT,
    );
    const range = new Range();
    range.setStart(walker.nextNode()!, 1);
    range.setEnd(walker.currentNode, 5);
    place.text('Water it often, [see', streaming);
    place.text('Water it often, [see](/a)\n\nBye', streaming);
    place.text('Water it often, [see](/a)\n\nBye.');
    expect(range.toString()).toBe('ater');
  });

  it('starts afresh when the text is written again', () => {
    const place = stage();
    place.text('a\n\nb\n\nc', streaming);
    expect(markup(place.text('d\n\ne', streaming))).toBe('‹p›d‹/›‹p›e‹/›');
  });

  it('catches up by itself after resting, and leaves no timer', () => {
    vi.useFakeTimers();
    const place = stage();
    const long = 'word '.repeat(2000);
    place.text(long, streaming);
    const root = place.text(`${long}more`, streaming);
    expect(root.textContent).not.toContain('more');
    vi.advanceTimersByTime(100);
    expect(root.textContent).toContain('more');
    place.text(`${long}more still`, streaming);
    expect(place.text(`${long}more still.`).textContent).toContain('still.');
    expect(vi.getTimerCount()).toBe(0);
  });

  it.each([
    ['paragraphs', '', 'Water the fern weekly.\n\n'],
    ['one paragraph', '', 'Water the fern weekly. '],
    ['one list', '', '- Water the fern weekly\n'],
    ['one table', '|a|\n|-|\n', '| Water the fern weekly |\n'],
    ['one code block', '```\n', 'water(fern, weekly);\n'],
  ])('redraws a level share of %s, however long', (_, head, piece) => {
    vi.useFakeTimers();
    // Each character of the open block counts once for each time that it is drawn.
    const drawnPerSecond = (characters: number) => {
      const place = stage();
      let text = head + piece.repeat(characters / piece.length);
      const root = place.text(text, streaming);
      const changes = new MutationObserver(() => {});
      changes.observe(root, { subtree: true, childList: true, characterData: true });
      let total = 0;
      for (let frame = 0; frame < 30; frame++) {
        vi.advanceTimersByTime(16);
        place.text((text += piece), streaming);
        if (changes.takeRecords().length) total += root.lastElementChild!.textContent!.length;
      }
      return total;
    };
    expect(drawnPerSecond(30_000)).toBeLessThan(1.3 * drawnPerSecond(3000));
  });
});
