import { html, render } from 'lit';
import { Directive, directive } from 'lit/directive.js';
import type { RenderContext } from '../render-context.js';
import css from './markdown.css?inline';
import { parse } from './parse.js';
import type { Stream } from './stream.js';
import { blocksOrText, linked } from './templates.js';

let streams: typeof import('./stream.js') | undefined;

/** Fetches the code that draws unfinished text, which only a bot that streams has need of. */
export async function loadStreams(): Promise<void> {
  streams = await import('./stream.js');
}

class Markdown extends Directive {
  readonly #root = document.createElement('div');
  #drawn: unknown[] = [];
  #stream?: Stream;
  /** Draws the newest text, once the code for streams is here. */
  #waiting?: () => void;

  render(text: string, context: RenderContext, streaming = false): Element {
    const root = this.#root;
    const inputs = [text, streaming, context.t, context.linkTarget];
    if (inputs.every((input, at) => input === this.#drawn[at])) return root;
    if (streaming && !streams) {
      // If the fetch fails, the text still shows at its end.
      if (!this.#waiting) loadStreams().then(() => this.#waiting?.(), console.warn);
      this.#waiting = () => this.render(text, context, true);
      return root;
    }
    context.adopt(css);
    root.className = 'markdown';
    this.#drawn = inputs;
    this.#waiting = undefined;
    if (streaming && streams) (this.#stream ??= new streams.Stream(root)).show(text, context);
    else {
      // The end of a stream is parsed whole, as if it had come in one piece. Lit keeps equal nodes.
      this.#stream?.stop();
      this.#stream = undefined;
      render(blocksOrText(parse(text), text, context), root);
    }
    return root;
  }
}

/** Draws Markdown. While `streaming`, `text` may grow from one call to the next. */
export const markdown = directive(Markdown);

/** Draws text as written, with its addresses made into links. */
export function literal(text: string, context: RenderContext): unknown {
  context.adopt(css);
  return html`<div class="markdown"><p>${linked(text, context)}</p></div>`;
}
