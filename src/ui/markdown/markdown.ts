import { html, render } from 'lit';
import { Directive, directive } from 'lit/directive.js';
import type { MessageContext, RenderContext } from '../render-context.js';
import type { Drawing } from './drawing.js';
import { featuresFor } from './features.js';
import css from './markdown.css?inline';
import { parse } from './parse.js';
import { Stream, type DrawPass } from './stream.js';
import { blocksOrText, linked, templates } from './templates.js';

/** Text outside a message, such as a form's label, has no sources to cite. */
type TextContext = RenderContext & Partial<Pick<MessageContext, 'message'>>;

class Markdown extends Directive {
  readonly #root = document.createElement('div');
  #stream?: Stream;
  #text?: string;
  /** Everything besides the text that the last drawing depended on. */
  #settings: unknown[] = [];
  /** The version of the lazy modules in which the text missed one of them. */
  #missedIn?: number;

  render(text: string, context: TextContext, streaming = false): Element {
    const root = this.#root;
    const cited = context.message?.blocks.find((block) => block.kind === 'sources');
    const { modules } = context;
    const settings = [streaming, context.t, context.linkTarget, cited];
    const restyled =
      settings.some((setting, at) => setting !== this.#settings[at]) ||
      (this.#missedIn !== undefined && this.#missedIn !== modules.version);
    if (!restyled && text === this.#text) return root;
    this.#text = text;
    this.#settings = settings;
    context.adopt(css);
    root.className = 'markdown';

    const use: Drawing['use'] = (load) => {
      const module = modules.get(load);
      if (!module) this.#missedIn = modules.version;
      return module;
    };
    const drawPass: DrawPass = (source, read) => {
      const { found, readable } = featuresFor(source, !!cited, use);
      const drawing: Drawing = {
        ...context,
        sources: cited?.sources ?? [],
        features: found,
        drawn: { codeChars: 0, colours: 0, texChars: 0 },
        use,
        draw: (tokens) => templates(tokens, drawing),
      };
      const blocks = readable
        ? read(
            source,
            found.map(({ syntax }) => syntax),
          )
        : undefined;
      return { blocks, drawn: blocksOrText(blocks, source, drawing) };
    };
    if (restyled) {
      this.#missedIn = undefined;
      this.#stream?.stop();
      this.#stream = streaming ? new Stream(root) : undefined;
    }
    if (this.#stream) this.#stream.show(text, drawPass);
    // The end of a stream is parsed whole, as if it had come in one piece. Lit keeps equal nodes.
    else render(drawPass(text, parse).drawn, root);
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
