import type { Tokens } from 'marked';
import type { ChatLexer } from '../tokens.js';

const marker = /^( *)([*+-]|\d{1,9}[.)])(?: {1,4}(?=\S)| |$)/;
/** Lines that start as an item does: a rule, and a date such as `26. 6. 2027`. */
const noItem = /^ *(?:([*-] *){3,}$|\d+\. \d+\.(?!\d{1,3}\b))/;
/** No line of a paragraph starts so, or follows one that does. */
const otherBlock = /^ *(?:>|#+ |```|~~~|\||\[\^|<[a-z]+\d?>|([*_-] *){3,}$)/;

interface Item {
  readonly start: number;
  readonly markerColumn: number;
  textColumn: number;
  readonly lines: string[];
}

/** The items at the start of the source, and where they end. Any mark of another kind ends them. */
function readItems(source: string): { items: Item[]; end: number } {
  const items: Item[] = [];
  let kind: string | undefined;
  let end = 0;
  for (const { 0: written, index } of source.matchAll(/(?<![^\n])[^\n]*/g)) {
    const line = written.replace(/^[ \t]*(?:(?:[*+-]|\d+[.)])\t)?/, (lead) =>
      lead.replace(/(?<=\S)\t/, ' ').replaceAll('\t', '    '),
    );
    const column = line.search(/[^ ]/);
    const [lead, , bullet] = (!noItem.test(line) && marker.exec(line)) || [];
    const item = items.at(-1);
    // Models indent a list under `1.` by two spaces, where CommonMark asks for three.
    if (item && lead && column > item.markerColumn + 1) {
      item.textColumn = Math.min(item.textColumn, column);
    }
    if (item && (column < 0 || column >= item.textColumn)) {
      item.lines.push(line.slice(item.textColumn));
    } else if (lead && bullet?.at(-1) === (kind ??= bullet?.at(-1))) {
      const textColumn = lead.length + Number(!lead.endsWith(' '));
      items.push({
        start: index,
        markerColumn: column,
        textColumn,
        lines: [line.slice(lead.length)],
      });
    } else {
      const last = item?.lines.at(-1)?.trim();
      if (!last || marker.test(line) || otherBlock.test(line) || otherBlock.test(last)) break;
      item?.lines.push(line);
    }
    if (column >= 0) end = index + written.length;
  }
  return { items, end };
}

export function readList(source: string, lexer: ChatLexer): Tokens.List | undefined {
  // A number by itself is an answer.
  if (!/^ {0,3}[\d*+-]/.test(source) || /^\d+[.)]\s*$/.test(source)) return;
  const { items, end } = readItems(source);
  if (!items.length) return;
  const start = parseInt(source);
  const ordered = start >= 0 && !/^ *[+-]/.test(source);
  return {
    type: 'list',
    raw: source.slice(0, end),
    ordered,
    start: ordered ? start : '',
    loose: false,
    items: items.map(({ start, lines }, at) => {
      const written = lines.join('\n').trimEnd();
      const [box = '', mark] = /^\[([ x])\] +(?=\S)/i.exec(written) ?? [];
      const text = written.slice(box.length);
      return {
        type: 'list_item',
        raw: source.slice(start, items[at + 1]?.start ?? end),
        task: !!box,
        checked: !!mark?.trim(),
        loose: false,
        text,
        tokens: lexer.blockTokens(text, []),
      };
    }),
  };
}
