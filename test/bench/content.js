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
