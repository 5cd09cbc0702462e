import { fixtureCleanup } from '@open-wc/testing';
import { afterEach, describe, expect, it } from 'vitest';
import { markup, stage } from './draw.js';

// Replies as bots and models write them, where CommonMark would show something else.

afterEach(fixtureCleanup);

const drawn = (text: string, message = {}) => markup(stage().text(text, message));
const inline = (text: string, inside: string) => expect(drawn(text)).toBe(`‹p›${inside}‹/›`);
const asWritten = (text: string) => inline(text, text);
const r = String.raw;

describe('stars', () => {
  it.each([
    'a*****a@m***.example',
    'Sent to j***n@mail.example and ***@mail.example',
    '***.456.789-**',
    'CPF ***.456.789-** or ***.111.222-**, CNPJ 12.***.***/0001-**',
    '**.456.789-**',
    '***-**-1234',
    '*100*1#',
    'Dial *100*1#, *123# or *#06# and then **21*0123#',
    '**** **** **** 1234',
    'Cards ****1234 and 5678****',
    '+44 **** ***123',
    'J**n D**e',
    'src/**/*.ts and test/**/*.js',
    '4* and 5* hotels',
    'Pass **kwargs and **options',
  ])('in %s stay', asWritten);

  it.each([
    ['***both***', '‹em›‹strong›both‹/›‹/›'],
    ['**1.** **$5** **100** *2*', '‹strong›1.‹/› ‹strong›$5‹/› ‹strong›100‹/› ‹em›2‹/›'],
    ['**10**/**20** **#1** **.env**', '‹strong›10‹/›/‹strong›20‹/› ‹strong›#1‹/› ‹strong›.env‹/›'],
    ['un**believ**able', 'un‹strong›believ‹/›able'],
    ['**Price: **$5', '‹strong›Price:‹/› $5'],
    ['**Price ** $5 and **a** or **b**', '‹strong›Price‹/›  $5 and ‹strong›a‹/› or ‹strong›b‹/›'],
    ['**Card:** ****1234', '‹strong›Card:‹/› ****1234'],
    ['**j***@mail.example**', '‹strong›j***@mail.example‹/›'],
    ['**Dial *100#**', '‹strong›Dial *100#‹/›'],
    ['**a@b.test**', '‹strong›‹a href=mailto:a@b.test›a@b.test‹/›‹/›'],
    ['`****1234`', '‹code›****1234‹/›'],
  ])('in %s still format', inline);
});

describe('underscores', () => {
  it.each([
    'Edit __init__.py',
    'a.__len__, __eq__() and src/__mocks__/a',
    'if __name__ is __main__',
  ])('in %s stay', asWritten);

  it.each([
    ['__Note__. `__init__`', '‹strong›Note‹/›. ‹code›__init__‹/›'],
    ['**__init__.py**', '‹strong›__init__.py‹/›'],
  ])('in %s still format', inline);
});

describe('backslashes', () => {
  it.each([
    r`C:\Users\ada\.config`,
    r`\\files\team\_forms`,
    r`C:\Users\Ada Lovelace\.ssh and D:\_old`,
    r`%APPDATA%\.minecraft, ~\.ssh, node_modules\.bin\tsc`,
    r`..\..\src\__init__.py`,
    r`C:\logs\*.txt`,
    r`C:\Program Files\(old) and D:\[2026]\a`,
    r`Use \d+\.\d+ or ^\$\[x\] or /\w*\.\w*/`,
    r`¯\_(ツ)_/¯`,
    'C:\\temp\\\nis the folder',
  ])('in %s stay', asWritten);

  it.each([
    [r`snake\_case \*now\* 1\. \# file\.txt`, 'snake_case *now* 1. # file.txt'],
    [r`**\d+\.\d+**`, r`‹strong›\d+\.\d+‹/›`],
    [r`C:\\Users\\ada`, r`C:\Users\ada`],
    [r`\[1\] \[draft\] \(see above\) file\(s\)`, '[1] [draft] (see above) file(s)'],
    [r`**C:\Users\ada\.config**`, r`‹strong›C:\Users\ada\.config‹/›`],
    ['`C:\\a\\.b`', r`‹code›C:\a\.b‹/›`],
  ])('in %s are read as meant', inline);
});

describe('a table', () => {
  const cells = (text: string) =>
    [...stage().text(text).querySelectorAll('tr')].map((row) =>
      [...row.cells].map((cell) => cell.textContent),
    );

  it.each([
    ['| `ls | wc -l` | Counts |', ['ls | wc -l', 'Counts']],
    ['| `a \\| b` | c \\| d |', ['a | b', 'c | d']],
    ['| [a | b](/c) | $|x|^2$ |', ['a | b', '|x|2']],
    ['| a ` | b ` |', ['a `', 'b `']],
    ['| $5 | $10 |', ['$5', '$10']],
    ['a | b', ['a', 'b']],
    ['| `a | b | c` |', ['a | b | c', '']],
    ['|| b |', ['', 'b']],
  ])('keeps the cells of %s whole', (row, expected) => {
    expect(cells(`| A | B |\n|---|---|\n${row}`)).toEqual([['A', 'B'], expected]);
  });

  it('drops no cell of a row that is longer than the header, or of a header longer than its rule', () => {
    expect(cells('| A | B |\n|---|\n| 1 | 2 | 3 |')).toEqual([
      ['A', 'B', ''],
      ['1', '2', '3'],
    ]);
  });

  it.each(['That is all.', 'Try `a | b` now.'])('ends before the sentence %j', (sentence) => {
    const root = stage().text(`| A | B |\n|---|---|\n| 1 | 2 |\n${sentence}`);
    expect(root.querySelectorAll('tr')).toHaveLength(2);
    expect(root.querySelector(':scope > p')?.textContent).toBe(sentence.replaceAll('`', ''));
  });

  it('scrolls when it is wide, and leaves each cell room to be read', () => {
    const row = `|${' Water it twice a week in summer | 12 May 2027 |'.repeat(3)}`;
    const root = stage().text(`${row}\n${'|-'.repeat(6)}|\n${row}`);
    root.style.width = '300px';
    const [long, short] = root.querySelectorAll('td');
    const lines = (cell: Element) => {
      const range = new Range();
      range.selectNodeContents(cell);
      return range.getClientRects().length;
    };
    expect([lines(long), lines(short)]).toEqual([2, 1]);
    expect(root.querySelector('.table')!.scrollWidth).toBeGreaterThan(300);
  });
});

describe('a fence', () => {
  const blocks = (text: string, message = {}) =>
    [...stage().text(text, message).children].map(
      (block) => (block.querySelector('pre') ?? block).textContent,
    );
  const inner = '# Setup\n```sh\nnpm i\n```\nThen run it.';

  it.each(['markdown', 'md', ''])('of %j holds another', (language) => {
    expect(blocks(`\`\`\`${language}\n${inner}\n\`\`\`\nDone.`)).toEqual([inner, 'Done.']);
  });

  it('does not close early while it streams', () => {
    expect(blocks(`\`\`\`markdown\n${inner}`, { streaming: true })).toEqual([inner]);
  });

  it('closes at the first chance when an inner one is only mentioned', () => {
    expect(blocks('```md\n```sh\n```\nDone.')).toEqual(['```sh', 'Done.']);
  });

  it.each(['# Setup\n```\nnpm i\n```\nend', 'Run:\n```\na\n```\n\nThen:\n\n```\nb\n```'])(
    'of Markdown holds the unnamed ones of %j',
    (document) => {
      expect(blocks(`\`\`\`markdown\n${document}\n\`\`\`\n\nDone.`)).toEqual([document, 'Done.']);
      expect(blocks(`\`\`\`markdown\n${document}\n`, { streaming: true })).toEqual([document]);
    },
  );

  it.each([
    ['```md\n# A\n```\nIt shows:\n```\nA\n```', ['# A', 'It shows:', 'A']],
    ['```md\n# A\n```\n\nOr\n\n```\nB\n```', ['# A', 'Or', 'B']],
    ['Code: ```python\na\n\nb\n```\nAfter', ['Code:', 'a\n\nb', 'After']],
    ['So ```\na\n```\nor ```js\nb```', ['So', 'a', 'or', 'b']],
    ['```js\nlet a=1;```\nAfter', ['let a=1;', 'After']],
    ['```js\na```\nAnd\n```\nb\n```', ['a', 'And', 'b']],
    ['```\na\n``` That is all.', ['a', 'That is all.']],
    ['```js\n// ends at ```\na\n```', ['// ends at ```\na']],
    ['Type ```\n\n```js\na\n```', ['Type ```', 'a']],
    ['Type ```\n\n```\na\n```', ['Type ```', 'a']],
    ['```md\n```js title="a b"\na\n```\n```', ['```js title="a b"\na\n```']],
    ['Run ```ls``` now', ['Run ls now']],
  ])('ends where it was meant to in %j', (text, expected) => {
    expect(blocks(text)).toEqual(expected);
  });

  it.each(['1. Run: ```sh\n   ls\n   ```\n2. Done', '> Run: ```sh\n> ls\n> ```'])(
    'that opens in mid-line stays inside %j',
    (text) =>
      expect(stage().text(text).querySelector(':is(li, blockquote) pre')?.textContent).toBe('ls'),
  );

  it('is followed by the next as before', () => {
    expect(blocks('```md\na\n```\nb\n ```sh\n  c\n ```')).toEqual(['a', 'b', ' c']);
  });
});

describe('an address', () => {
  it.each([
    ['[a](https://shop.test/Care Guide.pdf)', 'https://shop.test/Care%20Guide.pdf'],
    ['[a](/Care Guide (2).pdf "Title") (new)', '/Care%20Guide%20(2).pdf'],
    ["[![a](/allowed.png)](/Fern_(plant) 'A (b)')", '/Fern_(plant)'],
    ['[a [b] \\]](</c d> )', '/c%20d'],
    ['[a](Care Guide.pdf)', 'Care%20Guide.pdf'],
    ['[a](www.shop.test/care)', 'https://www.shop.test/care'],
    ['https://shop.test/trip/\\\nNext', 'https://shop.test/trip/'],
    [r`https://shop.test/a\_b`, 'https://shop.test/a_b'],
    ['\u2066https://shop.test/a\u2069', 'https://shop.test/a'],
    ['[a](see the note below)', undefined],
  ])('in %j is %s', (text, href) => {
    expect(stage().text(text).querySelector('a')?.getAttribute('href')).toBe(href);
  });
});

describe('HTML tags', () => {
  it.each([
    [
      'Read <a href="https://shop.test/care">the guide</a>.',
      '‹p›Read ‹a href=https://shop.test/care›the guide‹/›.‹/›',
    ],
    [
      `<A class=x HREF='/a?b=1&amp;c=2' onclick="x()" target=_top><b>a</b></A>`,
      '‹p›‹a href=/a?b=1&c=2›‹strong›a‹/›‹/›‹/›',
    ],
    ['<a href="javascript:alert(1)">a</a>', '‹p›a‹/›'],
    ['<p style="color:red">a</p>\n<p>**b**</p>', '‹p›a‹/›‹p›‹strong›b‹/›‹/›'],
    [
      'Needs:<ul><li>a</li><li>b</li></ul>Bye',
      '‹p›Needs:‹/›‹ul›‹li›‹p›a‹/›‹/›‹li›‹p›b‹/›‹/›‹/›‹p›Bye‹/›',
    ],
    [
      '<ol start="3">\n\n    <li>a\n\n    <li>b\n</ol>',
      '‹ol start=3›‹li›‹p›a‹/›‹/›‹li›‹p›b‹/›‹/›‹/›',
    ],
    ['<ul><li>a<ul><li>b</li></ul></li></ul>', '‹ul›‹li›‹p›a‹/›‹ul›‹li›‹p›b‹/›‹/›‹/›‹/›‹/›'],
    ['<h2>a</h2><blockquote>b</blockquote>', '‹h3›a‹/›‹blockquote›‹p›b‹/›‹/›'],
  ])('in %j are drawn', (text, expected) => expect(drawn(text)).toBe(expected));

  it('are drawn in a cell', () => {
    const root = stage().text('| A |\n|---|\n| <ul><li>a</li><li><a href="/b">b</a></li></ul> |');
    expect(markup(root.querySelector('td')!)).toBe(
      '‹ul›‹li›‹p›a‹/›‹/›‹li›‹p›‹a href=/b›b‹/›‹/›‹/›‹/›',
    );
  });

  it.each([
    'List<String> and Map<A, B>',
    'Write to <email> about <a thing>',
    'Use the <p> tag',
    'Put <li> before it and </li> after',
    '<a name="top">a</a>',
  ])('in %j stay text', asWritten);

  it.each([
    ['Read <a href="https://sh', '‹p›Read‹/›'],
    ['Read <a href="/a">the gu', '‹p›Read ‹a href=/a›the gu‹/›‹/›'],
    ['<ul>\n<li>a</li>\n<li>b</l', '‹ul›‹li›‹p›a‹/›‹/›‹li›‹p›b‹/›‹/›‹/›'],
  ])('never show half, as in %j', (text, shown) => {
    expect(drawn(text, { streaming: true })).toBe(shown);
  });
});

describe('under a page translator', () => {
  /** Chrome replaces each text node with two nested `<font>` elements. */
  function translate(root: Element) {
    const walker = document.createTreeWalker(root, NodeFilter.SHOW_TEXT);
    const nodes: Text[] = [];
    while (walker.nextNode()) nodes.push(walker.currentNode as Text);
    for (const node of nodes.filter(({ data }) => data.trim())) {
      const font = document.createElement('font');
      font.appendChild(document.createElement('font')).append(node.data.toUpperCase());
      node.replaceWith(font);
    }
  }

  it('a stream goes on, and what is settled stays translated', () => {
    const place = stage();
    translate(place.text('First.\n\nWater **it', { streaming: true }));
    translate(place.text('First.\n\nWater **it often** and', { streaming: true }));
    const root = place.text('First.\n\nWater **it often** and mist it.');
    expect(root.textContent).toBe('FIRST.WATER IT OFTEN and mist it.');
  });
});
