// Finds fenced code as models write it: opened or closed in mid-line, or with fences inside.

/** A run of three or more backticks or tildes that may open or close a block. */
export interface FenceMark {
  readonly at: number;
  readonly run: string;
  /** The rest of its line, on either side. */
  readonly before: string;
  readonly after: string;
}

export interface Fence {
  readonly open: FenceMark;
  /** Missing when the block runs to the end of the text. */
  readonly close?: FenceMark;
  /** It holds fences as long as its own. */
  readonly nests: boolean;
}

/** A line with one run, outside a quote. More backticks on the line make the run inline code. */
const markedLine = /^(?![ \t]*>)(?:([ \t]*)(~{3,})(.*)|([^`\n]*)(`{3,})([^`\n]*))$/gm;
/** The languages in which models wrap a whole document. */
const wrapsDocument = /^(markdown|mdx?|te?xt|)$/i;

/** Only an indent or a list's marker comes before it. */
export const startsLine = ({ before }: FenceMark): boolean =>
  /^[ \t]*(?:(?:[*+-]|\d+[.)]) +)?$/.test(before);

const endsLine = ({ after }: FenceMark): boolean => !after.trim();

const isBare = (mark: FenceMark): boolean => !mark.before.trim() && endsLine(mark);

/** Words, as against a language with its options, such as `js title="a"`. */
const isProse = (text: string): boolean =>
  /^ *\p{Lu}\S* \S|^ \S+ \S+ /u.test(text) && !/[={]/.test(text);

/** Where the mark's line ends. */
export const lineEndOf = ({ at, run, after }: FenceMark): number => at + run.length + after.length;

function marksIn(text: string): FenceMark[] {
  return [...text.matchAll(markedLine)].flatMap((line) => {
    const [before = '', run = '', after = ''] = line.slice(line[2] ? 1 : 4);
    const mark = { at: line.index + before.length, run, before, after };
    // With words on both sides, the marks are being talked about.
    return startsLine(mark) || /^[\w+#-]*\s*$/.test(after) ? mark : [];
  });
}

/** Reads the marks of one text in order. */
class FenceFinder {
  readonly #marks: FenceMark[];
  /** Once a document has run to the end unclosed, no later one is searched for inner blocks. */
  #mayNest = true;

  constructor(
    private readonly text: string,
    private readonly streaming: boolean,
  ) {
    this.#marks = marksIn(text);
  }

  find(): Fence[] {
    const fences: Fence[] = [];
    for (let index = 0, open; (open = this.#marks[index]); index++) {
      if (!startsLine(open) && !this.#opensMidLine(open, index)) continue;
      const { end, nests } = this.#findEnd(open, index);
      fences.push({ open, close: this.#marks[end], nests });
      index = end;
    }
    return fences;
  }

  /** Whether the marks after this one pair up among themselves. */
  #restPairsUp(index: number): boolean {
    return (this.#marks.length - index) % 2 === 1;
  }

  #opensMidLine(mark: FenceMark, index: number): boolean {
    const next = this.#marks[index + 1];
    if (!next) return /[:：]\s*$/.test(mark.before) && !endsLine(mark);
    return endsLine(next) && (!endsLine(mark) || !this.#restPairsUp(index));
  }

  /** Marks that follow code, or come before a sentence, close a block that nothing else would. */
  #closesMidLine(mark: FenceMark, index: number): boolean {
    const next = this.#marks[index + 1];
    const fits = mark.before.trim() ? endsLine(mark) : isProse(mark.after);
    return fits && (!next || !endsLine(next) || this.#restPairsUp(index));
  }

  /**
   * A bare fence in a Markdown document may close it or open an inner block. It opens one when the
   * line above leads up to code, and the lines below do not lead up to another block.
   */
  #opensUnnamed(mark: FenceMark, index: number): boolean {
    const [previous, next] = [this.#marks[index - 1], this.#marks[index + 1]];
    if (next ? !isBare(next) : !this.streaming) return false;
    const above = this.text.slice(previous?.at, mark.at).split('\n').at(-2) ?? '';
    const below = this.text.slice(lineEndOf(mark), next?.at).split('\n').slice(1, -1);
    const leadsUp = (line = ''): boolean => /(?:^|[:：])$/.test(line.trim());
    return (
      (leadsUp(above) || /^\s*#|\.$/.test(above)) && !!below[0]?.trim() && !leadsUp(below.at(-1))
    );
  }

  /** The index of the mark that closes a block, which is past the last when none does. */
  #findEnd(open: FenceMark, start: number): { end: number; nests: boolean } {
    const language = open.after.trim();
    const isDocument = this.#mayNest && wrapsDocument.test(language);
    let depth = 0;
    let nests = false;
    let firstBare: number | undefined;
    for (let end = start + 1, mark; (mark = this.#marks[end]); end++) {
      const isIndented = !mark.before.trim() && mark.before.length > open.before.length + 3;
      if (!mark.run.startsWith(open.run) || isIndented) continue;
      const mayOpen = isDocument && mark.run === open.run && !mark.before.trim();
      if (isBare(mark)) firstBare ??= end;
      const opens = isBare(mark)
        ? mayOpen && !depth && /^m/i.test(language) && this.#opensUnnamed(mark, end)
        : mayOpen;
      const closes = isBare(mark) ? !opens : this.#closesMidLine(mark, end);
      if (closes && !depth--) return { end, nests };
      if (closes || !opens) continue;
      depth++;
      nests = true;
    }
    if (this.streaming || firstBare === undefined) return { end: this.#marks.length, nests };
    // An inner block that never closed was only a line of text.
    this.#mayNest = false;
    return { end: firstBare, nests: false };
  }
}

/** The fenced blocks of a text, in order. With `streaming`, more of the text is on the way. */
export const findFences = (text: string, streaming = false): Fence[] =>
  new FenceFinder(text, streaming).find();
