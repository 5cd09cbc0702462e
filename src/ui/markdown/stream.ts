import { noChange, render } from 'lit';
import type { Token } from 'marked';
import { unixLines } from './parse.js';
import type { Syntax } from './tokens.js';
import { parseUnfinished } from './unfinished.js';

/** Reads a text with `read`, and makes a Lit value of each block, or one of all that it refuses. */
export type DrawPass = (
  text: string,
  read: (text: string, syntax: readonly Syntax[]) => Token[] | undefined,
) => { blocks?: Token[]; drawn: unknown[] };

/**
 * The pause after a draw. Its terms follow what a draw costs: parsing the unsettled text, and
 * painting the rest. A stream of any shape and length then takes the same share of the CPU.
 */
const restMs = (open: number, settled: number): number =>
  open / 128 + (open / 4000) ** 2 + settled / 512;
/** The log draws a stream less often than this, so a shorter pause needs no timer. */
const frameMs = 50;

/** Draws a text that is still growing, and leaves alone the part that no later text can change. */
export class Stream {
  /** That part of the text, and a `noChange` for each block of it. */
  #settled = '';
  #kept: unknown[] = [];
  /** Draws the newest text. */
  #draw = (): void => undefined;
  /** The text went past a limit, and is not parsed again before its end. */
  #refused = false;
  #restUntil = 0;
  #timer?: number;

  constructor(private readonly root: HTMLElement) {}

  show(text: string, drawPass: DrawPass): void {
    const rest = this.#restUntil - performance.now();
    this.#draw = () => this.#drawUnsettled(unixLines(text), drawPass);
    if (rest < 0) this.#draw();
    else this.#timer ??= window.setTimeout(() => this.#draw(), rest);
  }

  stop(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
  }

  #drawUnsettled(text: string, drawPass: DrawPass): void {
    this.stop();
    if (!this.#settled || !text.startsWith(this.#settled)) {
      this.#settled = '';
      this.#kept = [];
    }
    const open = text.slice(this.#settled.length);
    const { blocks, drawn } = drawPass(open, this.#refused ? () => undefined : parseUnfinished);
    this.#refused = !blocks;
    render([...this.#kept, ...drawn], this.root);

    // Everything before the last block is settled once a blank line parts the two.
    const last = blocks?.findLast(({ type }) => type !== 'space');
    const start = last ? open.lastIndexOf(`\n\n${last.raw.trimEnd()}`) + 2 : 0;
    if (start > 1) {
      this.#settled = text.slice(0, this.#settled.length + start);
      this.#kept = this.#kept.concat(drawn.slice(1).fill(noChange));
    }
    const rest = restMs(text.length - this.#settled.length, this.#settled.length);
    this.#restUntil = rest > frameMs ? performance.now() + rest : 0;
  }
}
