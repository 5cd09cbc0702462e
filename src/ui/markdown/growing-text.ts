import { Directive, directive } from 'lit/directive.js';

/** Lit replaces a text node's data, which drops any selection in it. This changes only the end. */
class GrowingText extends Directive {
  private readonly node = new Text();

  render(text: string): Text {
    const shown = this.node.data;
    if (text !== shown) {
      let same = text.startsWith(shown) ? shown.length : 0;
      while (same < shown.length && text[same] === shown[same]) same++;
      this.node.replaceData(same, shown.length, text.slice(same));
    }
    return this.node;
  }
}

export const growingText = directive(GrowingText);
