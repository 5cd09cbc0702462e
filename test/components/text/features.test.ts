import { fixtureCleanup } from '@open-wc/testing';
import { afterEach, describe, expect, it } from 'vitest';
import { userEvent } from 'vitest/browser';
import { grammars } from '../../../src/ui/markdown/code/languages.js';
import { loadFeaturesOf, markup, stage } from './draw.js';

// Code colours, maths and citations.

afterEach(fixtureCleanup);

const r = String.raw;
const texts = (root: ParentNode, selector: string) =>
  [...root.querySelectorAll(selector)].map(({ textContent }) => textContent);
const fenced = (language: string, code: string) => `\`\`\`${language}\n${code}\n\`\`\``;

describe('code', () => {
  const samples = {
    css: 'a { top: 1px }',
    diff: '+a\n-b',
    docker: 'FROM a',
    ini: '[a]\nb=1',
    markup: '<a b="c">',
  };

  it('is coloured in every language, and keeps its text', async () => {
    const blocks = Object.keys(grammars).map((name) => [
      name,
      samples[name] ?? 'a = f("b", 1);\n\n  <&>',
    ]);
    const text = blocks.map(([name, code]) => fenced(name, code)).join('\n\n');
    await loadFeaturesOf(text);
    const drawn = [...stage().text(text).querySelectorAll('pre')];
    expect(drawn.map(({ textContent }) => textContent)).toEqual(blocks.map(([, code]) => code));
    expect(blocks.filter((_, at) => !drawn[at].querySelector('span'))).toEqual([]);
  });

  it.each(['js', 'JavaScript', 'js:app.js', 'js title="a"'])('knows %s', (name) => {
    expect(markup(stage().text(fenced(name, 'let a = "b" // c')).querySelector('code')!)).toBe(
      '‹span class=code-keyword›let‹/› a = ‹span class=code-string›"b"‹/› ‹span class=code-comment›// c‹/›',
    );
  });

  it.each(['', 'text', 'constructor'])('has no colours for %j', (name) => {
    expect(texts(stage().text(fenced(name, 'let a = 1')), 'pre span')).toEqual([]);
  });

  it('is coloured while it streams', () => {
    expect(texts(stage().text('```js\nlet a = "b', { streaming: true }), '.code-keyword')).toEqual([
      'let',
    ]);
  });

  it('goes on without colours past the limit', () => {
    const code = '1,2,3,4,5,6,7,8,9,0\n'.repeat(2000).trim();
    const root = stage().text(fenced('js', code));
    expect(root.querySelectorAll('pre span')).toHaveLength(2000);
    expect(root.querySelector('pre')!.textContent).toBe(code);
  });
});

describe('maths', () => {
  const displays = (text: string, message = {}) =>
    [...stage().text(text, message).querySelectorAll('math')].map(
      (math) => math.getAttribute('display') ?? 'inline',
    );

  it.each([
    [r`So \(x^2\) and \( n \) and \(\alpha\).`, ['inline', 'inline', 'inline']],
    [r`$x$, $a_i * b_i$, $2 + 2 = 4$, $ \frac{a}{b} $ and **$f(x)$**`, Array(5).fill('inline')],
    ['Solve:\n\\[\nx^2\n- 4x\n+ 4\n\\]\nDone.', ['block']],
    ['$$\na\n=\nb\n$$ and $$E = mc^2$$', ['block', 'block']],
    ['1. First:\n   \\[\n   a\n   - b = 0\n   \\]\n2. Next', ['block']],
    ['> $$\n> a^2\n> - b\n> $$', ['block']],
    ['\\begin{align*}\na &= b \\\\[2pt]\n- c &= d\n\\end{align*}', ['block']],
    [fenced('math', 'x^2'), ['block']],
    [r`$|x|$, $|a-b|$, $n!$, $[0, 1]$, $P(A|B)$, $3.14$, $\$5$`, Array(7).fill('inline')],
    [r`It costs $5, so $x = 5$.`, ['inline']],
  ])('in %j is typeset', (text, expected) => {
    expect(displays(text)).toEqual(expected);
    expect(stage().text(text).querySelector('ul, h3, em')).toBeNull();
  });

  it.each([
    '$20 and $10',
    '$5-$10, or 5$ and 10$',
    'About $5-10$, $5k-10k$ or $5/mo$',
    'From $20 (was $25) to US$30',
    'Rated $$ or $$$, and $$-$$$',
    '$HOME/$USER and $PATH or $1',
    r`\(\frac{a}{\) and $\nosuch{x}$`,
    r`$\href{https://a.test}{a}$ $\includegraphics{a.png}$`,
    r`$\def\a#1{\a{#1#1}}\a x$ $\def\a{x\a}\a$ $\def\a{x}\edef\a{\a\a}\a$`,
  ])('%s shows as written', (text) => {
    const root = stage().text(text);
    expect([root.textContent, root.querySelector('math, a, img')]).toEqual([text, null]);
  });

  it('keeps its backslashes and stars beside a path, a masked number and a price', () => {
    const text = r`$5 for C:\a\.b, ****12: $\alpha + x\cdot y**2$ $$\sum_{n=1}^\infty x\pi$$`;
    const root = stage().text(text);
    expect(root.textContent).toContain(r`$5 for C:\a\.b, ****12: `);
    expect(texts(root, 'math')).toEqual(['α+x⋅y∗∗2', '∑n=1∞xπ']);
  });

  it('is left alone in code', () => {
    const code = '$$\na^2\n$$';
    expect(texts(stage().text(`\`$x^2$\`\n\n${fenced('', code)}`), 'code')).toEqual([
      '$x^2$',
      code,
    ]);
  });

  it('takes a macro, and bounds lengths and the number of formulas', () => {
    expect(displays(r`$\newcommand{\sq}[1]{#1^2}\sq x$`)).toEqual(['inline']);
    expect(stage().text(r`$\rule{900em}{900em}$`).offsetHeight).toBeLessThan(250);
    expect(displays('$x$ '.repeat(1000))).toHaveLength(400);
  });

  it('shows nothing of a formula that is still streaming', () => {
    expect(markup(stage().text('Solve:\n\\[\nx^2\n- 4x', { streaming: true }))).toBe(
      '‹p›Solve:‹/›',
    );
  });

  it('shows as written while its code is missing', () => {
    const text = 'Solve:\n\\[\nx^2\n- 4x\n\\]';
    expect(stage({ modules: { get() {} } }).text(text).textContent).toBe(text);
  });
});

describe('citations', () => {
  const sources = {
    kind: 'sources',
    id: 'sources',
    sources: [
      { title: 'Care', url: '/care' },
      { title: 'care.pdf' },
      { title: 'Soil', url: '/soil' },
    ],
  };
  const cited = (text: string, message = {}) =>
    [...stage().text(text, message).querySelectorAll('.citation')].map((mark) =>
      [mark.ariaLabel ?? mark.textContent, mark.getAttribute('href')].join(' ').trim(),
    );

  it.each([
    [
      'shade [1][2].\n\n[1]: /a "A"\n[2]: https://b.test/x',
      ['1: A /a', '2: b.test https://b.test/x'],
    ],
    ['spring.[^1]\n\n[^1]: Handbook', ['1: Handbook']],
    ['a[^x] b[^y]\n[^x]: One **and**\n  more\n[^y]: Two', ['1: One and\nmore', '2: Two']],
    ['shade【3:1†care.pdf】【4:0†source】', ['care.pdf', '1']],
    ['a[1] and [^a-z]', []],
    ['[1]\n\n[1]: Handbook', []],
  ])('in %j are %j', (text, expected) => expect(cited(text)).toEqual(expected));

  it.each([
    ['shade[1][3]', ['1: Care /care', '3: Soil /soil']],
    ['[1, 2] [doc3]', ['1: Care /care', '2: care.pdf', '3: Soil /soil']],
    ['[2-3] [^1^]', ['2: care.pdf', '3: Soil /soil', '1: Care /care']],
    ['【9:9†care.pdf】【3†L1-L4】', ['2: care.pdf', '3: Soil /soil']],
    ['arr[1], m[1][2], sys.argv[1], my_list[2], userIds[3], row[1] = 2, row[1].trim()', []],
    ['vitamin D[1] on iPhone[3]', ['1: Care /care', '3: Soil /soil']],
    ['[0] [4] [2027] `a[1]` [1](/b) [see [1]](/b)', []],
  ])('in %j lead to the sources %j', (text, expected) =>
    expect(cited(text, { sources })).toEqual(expected),
  );

  it('lose no word of a note or of a line that only looks like a definition', () => {
    expect(texts(stage().text('[1]\n\n[1]: Handbook\n\n[^2]: Unused'), 'p')).toEqual([
      '[1]',
      '[1]: Handbook',
      '2 Unused',
    ]);
  });

  it('lead to their note', async () => {
    const root = stage().text('spring.[^1]\n\n[^1]: Handbook');
    await userEvent.click(root.querySelector('.citation')!);
    expect(root.querySelector(':focus')?.textContent).toBe('1 Handbook');
  });

  it('show the title on hover and on focus, until Escape', async () => {
    const mark = stage().text('shade [1]', { sources }).querySelector('a')!;
    const tooltip = () => getComputedStyle(mark, '::after').content;
    await userEvent.hover(mark);
    expect(tooltip()).toBe('"Care"');
    await userEvent.unhover(mark);
    expect(tooltip()).toBe('none');
    mark.focus();
    expect(tooltip()).toBe('"Care"');
    await userEvent.keyboard('{Escape}');
    expect(tooltip()).toBe('none');
  });
});
