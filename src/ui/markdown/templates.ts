import { html, nothing, type TemplateResult } from 'lit';
import type { Token, Tokens } from 'marked';
import { safeUrl } from '../../model/url.js';
import type { RenderContext } from '../render-context.js';
import type { Drawing } from './drawing.js';
import { decodeEntities } from './entities.js';
import { loadCode } from './features.js';
import { growingText } from './growing-text.js';
import { splitAtLinks } from './links.js';
import { unixLines } from './parse.js';
import { groupInline, type ChatToken } from './tokens.js';
import { wordsOf } from './words.js';

type Format = (inside: unknown) => TemplateResult;

const strong: Format = (inside) => html`<strong>${inside}</strong>`;
const em: Format = (inside) => html`<em>${inside}</em>`;
const del: Format = (inside) => html`<del>${inside}</del>`;
const u: Format = (inside) => html`<u>${inside}</u>`;
const code: Format = (inside) => html`<code dir="ltr">${inside}</code>`;

const formats: Record<string, Format> = {
  strong,
  em,
  del,
  u,
  code,
  b: strong,
  i: em,
  s: del,
  strike: del,
  ins: u,
  kbd: code,
  mark: (inside) => html`<mark>${inside}</mark>`,
  small: (inside) => html`<small>${inside}</small>`,
  sub: (inside) => html`<sub>${inside}</sub>`,
  sup: (inside) => html`<sup>${inside}</sup>`,
};

/** A link to a forbidden address keeps its words and leads nowhere. */
function link(
  href: string,
  inside: unknown,
  context: RenderContext,
  title?: string | null,
): unknown {
  const url = safeUrl(href, 'link');
  if (!url) return inside;
  const target = /^(mailto|tel|sms):/i.test(url) ? nothing : context.linkTarget;
  // prettier-ignore
  return html`<a href=${url} target=${target} rel="noopener noreferrer" title=${title ?? nothing}>${inside}</a>`;
}

/** Text as written, with its addresses made into links. */
export function linked(
  text: string,
  context: RenderContext,
  decode: (text: string) => string = String,
): unknown[] {
  return splitAtLinks(text).map(({ text, href }) =>
    href ? link(href, growingText(text), context) : growingText(decode(text)),
  );
}

function image(token: Tokens.Image, context: Drawing, inLink: boolean): unknown {
  const href = decodeEntities(token.href);
  const url = safeUrl(href, 'media');
  const alt = wordsOf(token.tokens);
  if (url && context.mayLoad(url)) {
    return html`<img
      src=${url}
      alt=${alt}
      title=${token.title ?? nothing}
      referrerpolicy="no-referrer"
    />`;
  }
  return inLink ? alt : link(href, alt || url, context);
}

function list({ items, ordered, start }: Tokens.List, context: Drawing): TemplateResult {
  const drawn = items.map(({ raw, task, checked, tokens }, index) => {
    // Each item keeps the number it was given, unless that repeats the first: "1. 1. 1." counts up.
    const number = parseInt(raw);
    const value = ordered && number !== start && number !== +start + index ? number : nothing;
    const box = task
      ? html`<input type="checkbox" disabled ?checked=${checked} aria-label=${wordsOf(tokens)} />`
      : nothing;
    // prettier-ignore
    return html`<li value=${value}>${box}${templates(tokens, context)}</li>`;
  });
  // prettier-ignore
  return ordered ? html`<ol start=${start}>${drawn}</ol>` : html`<ul>${drawn}</ul>`;
}

const GROUP = 500;

/** Under `dir="auto"` Chromium pays for every sibling at each insertion, so none gets too many. */
function grouped(pieces: unknown[]): unknown[] {
  const rest = pieces.splice(GROUP);
  return rest.length ? [...pieces, html`<span>${grouped(rest)}</span>`] : pieces;
}

/** One paragraph, unless HTML tags put blocks inside it. */
function paragraphs(tokens: readonly Token[], context: Drawing): unknown[] {
  return groupInline(tokens).map((group) => {
    if (!Array.isArray(group)) return template(group, context, false);
    return group[0]?.raw ? html`<p>${grouped(templates(group, context))}</p>` : nothing;
  });
}

function template(token: ChatToken, context: Drawing, inLink: boolean): unknown {
  const inside = (linking = inLink): unknown[] =>
    templates((token as Tokens.Generic).tokens ?? [], context, linking);
  switch (token.type) {
    case 'paragraph':
      return paragraphs(token.tokens, context);
    case 'text':
      return inLink
        ? growingText(decodeEntities(token.text))
        : linked(token.text, context, decodeEntities);
    case 'heading':
      // The page has the top two levels.
      return token.depth < 3 ? html`<h3>${inside()}</h3>` : html`<h4>${inside()}</h4>`;
    case 'blockquote':
      return html`<blockquote>${inside()}</blockquote>`;
    case 'list':
      return list(token, context);
    case 'code':
      return (
        context.use(loadCode)?.renderCode(token, context) ??
        html`<p>${code(growingText(token.text))}</p>`
      );
    case 'codespan':
      return code(growingText(token.text));
    case 'strong':
    case 'em':
    case 'del':
      return formats[token.type]?.(inside());
    case 'format':
      return formats[token.tag]?.(inside());
    case 'link': {
      if (inLink) return growingText(token.raw);
      const href = decodeEntities(token.href).replace(/^www\./i, 'https://$&');
      return link(href, inside(true), context, token.title);
    }
    case 'image':
      return image(token, context, inLink);
    case 'escape':
      return growingText(token.text);
    case 'br':
      return html`<br />`;
    case 'hr':
      return html`<hr />`;
    default: {
      // A citation inside a link would be a link inside a link.
      const features = inLink && token.type === 'citation' ? [] : context.features;
      const drawn = features.map((feature) => feature.render?.(token, context)).find(Boolean);
      return drawn ?? growingText('text' in token ? token.text : '');
    }
  }
}

/** One Lit value for each token that takes up room. */
export function templates(tokens: readonly Token[], context: Drawing, inLink = false): unknown[] {
  return (tokens as ChatToken[])
    .filter(({ type }) => type !== 'space')
    .map((token) => template(token, context, inLink));
}

/** The parser's blocks, or the text as written when the parser refused it. */
export function blocksOrText(
  blocks: Token[] | undefined,
  text: string,
  context: Drawing,
): unknown[] {
  return blocks ? templates(blocks, context) : [html`<p>${growingText(unixLines(text))}</p>`];
}
