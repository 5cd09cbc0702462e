import { html, noChange, render } from 'lit';
import { Directive, directive } from 'lit/directive.js';
import type { Surface } from '../view.js';
import { growingText } from './growing-text.js';
import css from './markdown.css?inline';
import { parse, unixLines } from './parse.js';
import { linked, templates } from './templates.js';
import { parseUnfinished } from './unfinished.js';

/**
 * Redrawing costs in step with the unsettled text, and laying out a little with the rest. Resting
 * for as long keeps a stream's share of the CPU level, so its whole cost is linear in any shape.
 */
const restMs = (open: number, settled: number): number => open / 128 + settled / 2048;
const frameMs = 16;

class Markdown extends Directive {
  private readonly root = document.createElement('div');
  private text = '';
  private streaming = false;
  private surface?: Surface;
  /** The start of a stream that no later text can change, and a `noChange` for each block of it. */
  private settled = '';
  private kept: unknown[] = [];
  /** The stream went past a limit, and is not parsed again before its end. */
  private refused = false;
  private restUntil = 0;
  private timer?: number;

  render(text: string, surface: Surface, streaming = false): Element {
    const before = this.surface;
    const restyled = surface.t !== before?.t || surface.linkTarget !== before.linkTarget;
    if (restyled || text !== this.text || streaming !== this.streaming) {
      surface.adopt(css);
      this.root.className = 'markdown';
      this.text = text;
      this.streaming = streaming;
      this.surface = surface;
      if (restyled) this.settled = '';
      const rest = this.restUntil - performance.now();
      if (!streaming || restyled || rest < 0) this.draw(surface);
      else this.timer ??= window.setTimeout(() => this.draw(surface), rest);
    }
    return this.root;
  }

  private draw(surface: Surface): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    const { streaming } = this;
    const text = unixLines(this.text);
    // The end of a stream is parsed whole, as if it had come in one piece. Lit keeps equal nodes.
    if (!streaming || !this.settled || !text.startsWith(this.settled)) {
      this.settled = '';
      this.kept = [];
    }
    const open = text.slice(this.settled.length);
    const blocks = streaming ? (this.refused ? undefined : parseUnfinished(open)) : parse(open);
    this.refused = streaming && !blocks;
    const drawn = blocks ? templates(blocks, surface) : [html`<p>${growingText(open)}</p>`];
    render([...this.kept, ...drawn], this.root);
    if (!streaming) return;

    // Everything before the last block is settled once a blank line parts the two.
    const last = blocks?.findLast(({ type }) => type !== 'space');
    const start = last ? open.lastIndexOf(`\n\n${last.raw.trimEnd()}`) + 2 : 0;
    if (start > 1) {
      this.settled = text.slice(0, this.settled.length + start);
      this.kept = this.kept.concat(drawn.slice(1).fill(noChange));
    }
    const rest = restMs(text.length - this.settled.length, this.settled.length);
    this.restUntil = rest > frameMs ? performance.now() + rest : 0;
  }
}

/** Draws Markdown. While `streaming`, `text` may grow from one call to the next. */
export const markdown = directive(Markdown);

/** Draws text as written, with its addresses made into links. */
export function literal(text: string, surface: Surface): unknown {
  surface.adopt(css);
  return html`<div class="markdown"><p>${linked(text, surface)}</p></div>`;
}
