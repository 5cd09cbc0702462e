import { noChange, render } from 'lit';
import type { RenderContext } from '../render-context.js';
import { unixLines } from './parse.js';
import { blocksOrText } from './templates.js';
import { parseUnfinished } from './unfinished.js';

/**
 * Redrawing costs a little more than in step with the unsettled text, and painting grows with the
 * rest. Resting for as long keeps a stream's share of the CPU level, so its cost is linear in any shape.
 */
const restMs = (open: number, settled: number): number =>
  open / 128 + (open / 4000) ** 2 + settled / 512;
/** A shorter rest is over before the next draw. */
const frameMs = 50;

/** Draws a text that is still growing, and leaves alone the part that no later text can change. */
export class Stream {
  #text = '';
  #context?: RenderContext;
  /** That part, and a `noChange` for each block of it. */
  #settled = '';
  #kept: unknown[] = [];
  /** The text went past a limit, and is not parsed again before its end. */
  #refused = false;
  #restUntil = 0;
  #timer?: number;

  constructor(private readonly root: HTMLElement) {}

  show(text: string, context: RenderContext): void {
    const restyled = context.t !== this.#context?.t;
    const rest = this.#restUntil - performance.now();
    this.#text = text;
    this.#context = context;
    if (restyled) this.#settled = '';
    if (restyled || rest < 0) this.#draw(context);
    else this.#timer ??= window.setTimeout(() => this.#draw(context), rest);
  }

  stop(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
  }

  #draw(context: RenderContext): void {
    this.stop();
    const text = unixLines(this.#text);
    if (!this.#settled || !text.startsWith(this.#settled)) {
      this.#settled = '';
      this.#kept = [];
    }
    const open = text.slice(this.#settled.length);
    const blocks = this.#refused ? undefined : parseUnfinished(open);
    const drawn = blocksOrText(blocks, open, context);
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
