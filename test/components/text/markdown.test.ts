import { fixtureCleanup } from '@open-wc/testing';
import fc from 'fast-check';
import { afterEach, describe, expect, it } from 'vitest';
import { markdownText } from '../../support/markdown.js';
import { expectHarmless, hostileUrls, markup, stage } from './draw.js';

afterEach(fixtureCleanup);

const drawn = (text: string, message = {}) => markup(stage().text(text, message));

describe('Markdown', () => {
  it('keeps every piece of a very long paragraph, in order', () => {
    const numbers = Array.from({ length: 800 }, (_, at) => at);
    const whole = drawn(numbers.map((at) => `**${at}**`).join(' and '));
    expect(whole.match(/(?<=‹strong›)\d+/g)).toEqual(numbers.map(String));
    expect(whole.match(/‹span›/g)).toHaveLength(3);
  });

  it.each([
    ['*a* **b** ~~c~~ `d`', '‹em›a‹/› ‹strong›b‹/› ‹del›c‹/› ‹code›d‹/›'],
    ['**a *b*** **Note:**c', '‹strong›a ‹em›b‹/›‹/› ‹strong›Note:‹/›c'],
    ['是**「重要」**的', '是‹strong›「重要」‹/›的'],
    ['<B>a <i>*b*</i></B><br/>H<sub>2</sub>', '‹strong›a ‹em›‹em›b‹/›‹/›‹/›‹br›‹/›H‹sub›2‹/›'],
    ['&lt;b&gt; &#x1F331; &euro;5 &what; `&amp;`', '<b> 🌱 €5 &what; ‹code›&amp;‹/›'],
    ['[a](/b?c=1&amp;d "T")', '‹a href=/b?c=1&d title=T›a‹/›'],
    ['[www.a.test](/b)', '‹a href=/b›www.a.test‹/›'],
    ['**https://a.test/b**', '‹strong›‹a href=https://a.test/b›https://a.test/b‹/›‹/›'],
    ['[a][1]\n\n[1]: /b', '‹a href=/b›a‹/›'],
    ['[a](javascript:alert(1))', 'a'],
    ['<tel:12> <a@b.test>', '‹a href=tel:12›tel:12‹/› ‹a href=mailto:a@b.test›a@b.test‹/›'],
    ['![a](/allowed.png)', '‹img alt=a src=/allowed.png›‹/›'],
    ['![a](/refused.png)', '‹a href=/refused.png›a‹/›'],
  ])('draws %j', (text, inside) => expect(drawn(text)).toBe(`‹p›${inside}‹/›`));

  it.each([
    '2*3*4 and 2**8 or 3**2',
    'snake_case_name, 5 * 3 * 2',
    '~5 days, ~7 kg',
    '<div class="a">b</div>',
    '<b onclick="a()">b</b> <i>',
    '<script>a()</script> <!-- b -->',
    'Use <key:value>',
    '[Note]: urgent',
    '42.',
    '1. 6. 2027\n2. 6. 2027',
    'C:\\Users\\ana #1',
  ])('leaves %j as written', (text) => expect(drawn(text)).toBe(`‹p›${text}‹/›`));

  it('draws headings, quotes and rules', () => {
    expect(drawn('# a\r\n### b\r\n> c\r\n\r\n---')).toBe(
      '‹h3›a‹/›‹h4›b‹/›‹blockquote›‹p›c‹/›‹/›‹hr›‹/›',
    );
  });

  it('keeps the numbers that items were given, and counts up repeats', () => {
    expect(drawn('3. Mai\n17. Juni')).toContain('‹li value=17›');
    expect(drawn('1. a\n1. b\n3. c')).not.toContain('value');
    expect(drawn('1. a\n26. 6. 2027')).toBe('‹ol start=1›‹li›‹p›a‹/›‹/›‹/›‹p›26. 6. 2027‹/›');
  });

  it('names the boxes of a task list', () => {
    const boxes = [...stage().text('- [x] water\n\n- [ ] **mist**').querySelectorAll('input')];
    expect(boxes.map((box) => [box.ariaLabel, box.checked, box.disabled])).toEqual([
      ['water', true, true],
      ['mist', false, true],
    ]);
  });

  it('aligns the columns of a table', () => {
    const cells = stage().text('|a|b|c|\n|-|:-:|-:|\n|1|2|3|').querySelectorAll('td');
    expect([...cells].map((cell) => getComputedStyle(cell).textAlign)).toEqual([
      'start',
      'center',
      'end',
    ]);
  });

  it('shows a visitor’s text as written, with its links', () => {
    expect(drawn('**a** &amp;\n- www.a.test', { from: 'visitor' })).toBe(
      '‹p›**a** &amp;\n- ‹a href=https://www.a.test›www.a.test‹/›‹/›',
    );
  });

  it('shows text past a limit as written', () => {
    const text = `**a** ${'['.repeat(50_000)}`;
    expect(drawn(text)).toBe(`‹p›${text}‹/›`);
    expect(drawn(text, { streaming: true })).toBe(`‹p›${text}‹/›`);
  });

  it('never draws script, a handler or a forbidden address', () => {
    const hostile = [
      ...hostileUrls.flatMap((url) => [
        url,
        `[a](${url})`,
        `![a](<${url}>)`,
        `<${url}>`,
        `\n\n[ref]: ${url}\n`,
      ]),
      '<script>a()</script>',
      '<img src=x onerror=a()>',
      '" onclick="a()',
    ];
    const place = stage();
    fc.assert(
      fc.property(markdownText(hostile), fc.boolean(), (text, streaming) => {
        expectHarmless(place.text(text, { streaming }));
      }),
      { seed: 3, numRuns: 300 },
    );
  });
});
