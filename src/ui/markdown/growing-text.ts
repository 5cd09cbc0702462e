import { Directive, directive } from 'lit/directive.js';

/** Lit replaces a text node's data, which drops any selection in it. This changes only the end. */
class GrowingText extends Directive {
  #node = new Text();
  #text = '';

  render(text: string): Text {
    // Compared with what was drawn, not with the node, so that a page translator's work stays.
    if (text === this.#text) return this.#node;
    const isFirst = !this.#text;
    this.#text = text;
    // A translator may have put a `<font>` in the node's place. Lit clears that for a new node.
    if (!isFirst && !this.#node.parentNode) this.#node = new Text();
    const shown = this.#node.data;
    let same = text.startsWith(shown) ? shown.length : 0;
    while (same < shown.length && text[same] === shown[same]) same++;
    this.#node.replaceData(same, shown.length, text.slice(same));
    return this.#node;
  }
}

export const growingText = directive(GrowingText);
