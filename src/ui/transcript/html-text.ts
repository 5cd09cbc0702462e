import { sanitize } from '../blocks/html-sanitize.js';
import type { RenderContext } from '../render-context.js';
import { withAddress } from './links.js';

const onItsOwnLine =
  'address, article, blockquote, br, dd, details, div, dt, figcaption, footer, h1, h2, h3, h4, h5, h6, header, hr, li, p, pre, section, summary, tr';

function nodeText(node: Node): string {
  if (node instanceof Text) {
    return node.parentElement?.closest('pre') ? node.data : node.data.replace(/\s+/g, ' ');
  }
  const inside = [...node.childNodes].map(nodeText).join('');
  if (!(node instanceof Element)) return inside;
  if (node instanceof HTMLElement && (node.hidden || node.style.display === 'none')) return '';
  if (node instanceof HTMLImageElement) return node.alt;
  if (node.matches('a[href]')) {
    const link = withAddress(inside.trim(), node.getAttribute('href') ?? '');
    // Links that look like buttons often stand side by side with no space between them.
    return node.nextSibling instanceof Element ? `${link} ` : link;
  }
  if (node.matches('td, th')) return node.nextElementSibling ? `${inside} | ` : inside;
  if (node.matches('li')) return `\n• ${inside}\n`;
  return node.matches(onItsOwnLine) ? `\n${inside}\n` : inside;
}

/** An HTML message as it reads on screen, with the addresses of its links. It loads nothing. */
export function htmlText(html: string, context: RenderContext): string {
  const { nodes } = sanitize(html, { ...context, mayLoad: () => false });
  const lines = nodeText(nodes).split('\n');
  return lines
    .map((line) => line.trim())
    .filter(Boolean)
    .join('\n');
}
