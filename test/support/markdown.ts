import fc from 'fast-check';

const pieces = [
  ...['word', 'two words', 'Größe', '送料：', '。', '👩🏽‍🔧', 'שלום', '5', '26. 6. 2027', 'a_b'],
  ...[' ', ' ', '  ', '\t', '\n', '\n', '\n\n', '\n\n', '\r\n', '\\', '&amp;', '&#35;', '&', '!'],
  ...['*', '**', '_', '__', '~', '~~', '`', '``', '**bold**', '*it*', '`code`', '~~gone~~'],
  ...['\n- ', '\n* ', '\n  - ', '\n1. ', '\n2. ', '\n- [x] ', '\n> ', '\n# ', '\n### ', '\n    '],
  ...['\n```js\n', '\n```\n', '\n~~~\n', '\n---\n', '\n===\n', '|', '\n| a | b |\n|---|--:|\n'],
  ...['| 1 | 2 |\n', '[', ']', '(', ')', '](', '![', '[ref]', '\n\n[ref]: /help "Help"\n'],
  ...[
    '[Help](https://shop.test/a)',
    '![pot](data:image/png,)',
    'https://shop.test/_a_',
    'a@shop.test',
  ],
  ...[
    '$',
    '$$',
    '$x^2$',
    '\\(',
    '\\)',
    '\n\\[\n',
    '\n\\]\n',
    '\\frac{a}{b}',
    'C:\\a\\.b',
    '***.45-**',
  ],
  ...['[1]', '[^1]', '\n[^1]: Note\n', '\n\n[1]: /one\n', '【3:1†a.pdf】', '\n```md\n'],
  ...['So: ```sh\n', ';```\n', '__init__.py', '**A: **', '\\d+\\.'],
  ...['<p>', '</p>', '<ul>', '<li>', '</ul>', '<a href="/a">', '</a>', '[a](/b c.pdf)'],
  ...['<b>', '</b>', '<br>', '<', '>', '<div>', '<https://shop.test>', '<order number>'],
];

/** Text dense with whole and broken Markdown, mixed with any `more` pieces. */
export const markdownText = (more: string[] = []) =>
  fc
    .array(fc.constantFrom(...pieces, ...more), { maxLength: 40, size: 'max' })
    .map((chosen) => chosen.join(''));
