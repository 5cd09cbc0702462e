// What happens to a YAML or JSON file on its way through a web page or a chat.
import type { Unreadable } from './file-text.js';

/** Where the Markdown code fence that wraps a file begins, if it has one. */
export function findFence(text: string): Unreadable | undefined {
  const [start] = /^\s*(```|~~~)/.exec(text) ?? [];
  const message = 'inside a Markdown code fence. Remove the fence';
  return start ? { line: start.split('\n').length, message } : undefined;
}

/**
 * YAML takes a no-break space for a letter. Where one indents a line, follows its dash or key, or
 * ends it, it becomes the space that it looks like.
 */
export function withPlainSpaces(yaml: string): string {
  const layout = /^[ \u00A0]*(?:-[ \u00A0]+)?(?:[^"':\n]+:[ \u00A0]+)?|(?<![ \u00A0])[ \u00A0]+$/gm;
  return yaml.replace(layout, (spaces) => spaces.replaceAll('\u00A0', ' '));
}
