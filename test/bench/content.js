// What every widget is given. Each text ends in words that the page must then show.

export const reply = {
  text: 'Ferns like **shade** and:\n\n- damp soil\n- [misting](/care)\n\nAnything else?',
  buttons: ['Watering', 'Repotting'],
  last: 'Anything else?',
};

export const greeting = {
  text: 'Welcome to **Fernhill**. See [our ferns](/ferns), or ask me anything.',
  last: 'ask me anything',
};

export const message = (n) => ({
  id: `m${n}`,
  text:
    n % 2
      ? `Is there anything else about plant number ${n}?`
      : `Water it **twice a week** and see [the guide](/care/${n}) for plant number ${n}.`,
  last: `plant number ${n}`,
});

export const history = (count) => Array.from({ length: count }, (_, n) => message(n));

const sentence = (n) =>
  `Plant ${n} likes **bright shade**, a [weekly soak](/care/${n}) and \`rain\` water. `;
const item = (n) => `- Turn pot ${n} towards the **light** once a week\n`;
const row = (n) => `| Fern ${n} | **low** | ${n % 30} days |\n`;
const line = (n) => `water(plants[${n}], { litres: 0.${n % 10} });\n`;
const head = '| Plant | Light | Water |\n|---|---|--:|\n';
const few = (piece, n, count) =>
  Array.from({ length: count }, (_, i) => piece(n * 10 + i)).join('');
const section = (n) =>
  `## Shelf ${n}\n\n${few(sentence, n, 4)}\n\n${few(item, n, 4)}\n${head}${few(row, n, 4)}\n` +
  `\`\`\`js\n${few(line, n, 4)}\`\`\`\n\n`;

/** How each shape starts, goes on and ends, and the elements that prove it was drawn as Markdown. */
export const shapes = {
  mixed: { piece: section, drawn: 'table' },
  list: { piece: item, drawn: 'li' },
  table: { start: head, piece: row, drawn: 'td' },
  code: { start: '```js\n', piece: line, end: '```', drawn: 'pre' },
  paragraph: { piece: sentence, drawn: 'strong' },
};

export const streamEnd = 'That is all.';

/** Markdown of about `kb` thousand characters, in chunks of ten. */
export function chunks(shape, kb) {
  const { start = '', piece, end = '' } = shapes[shape];
  let text = start;
  for (let n = 0; text.length + piece(n).length < kb * 1000; n++) text += piece(n);
  text += `${end}\n\n`;
  text += `${'More soon. '.repeat(Math.max(0, kb * 1000 - text.length - streamEnd.length) / 11)}${streamEnd}`;
  return text.match(/[^]{1,10}/g);
}

export const largeStart = 'Here it is.';

const filled = (piece, chars) => piece.repeat(chars / piece.length);
const said = (text) => ({ text: `${largeStart}\n\n${text}` });
const accents = `a${'\u0301'.repeat(45_000)}`;

/** The yardstick for the messages below: 45 KB of mixed Markdown. */
export const ordinaryMessage = said(chunks('mixed', 45).join(''));

/** Single messages that are inside every limit and costly to draw. */
export const largeMessages = {
  'a letter with 45,000 accents': said(accents),
  '45,000 changes of direction': said(filled('aא', 45_000)),
  'a table of 100 columns and 900 one-cell rows': said(
    `${'|a'.repeat(100)}|\n${'|-'.repeat(100)}|\n${'|b|\n'.repeat(900)}`,
  ),
  'one word of 45,000 joined letters': said(filled('ب', 45_000)),
  '180 KB of bold words': said(filled('**a** ', 180_000)),
  '450 KB of HTML paragraphs': {
    type: 'html',
    text: `<p>${largeStart}</p>${filled('<p>a</p>', 450_000)}`,
  },
  '450 KB of literal lines and links': { chat_id: 1, ...said(filled('www.a.test\n', 450_000)) },
  '180 KB of formulas and code': said(filled('$x^2$\n```js\nf(1, "a");\n```\n\n', 180_000)),
  '100 cards with 50 buttons each, and accents': {
    ...said(''),
    type: 'gallery',
    attributes: {
      attachment: {
        gallery: Array(100).fill({ title: accents.slice(0, 9000), buttons: Array(50).fill('aא') }),
        buttons: Array(50).fill(filled('aא', 9000)),
      },
    },
  },
};
