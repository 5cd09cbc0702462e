import { html, nothing } from 'lit';
import { keyed } from 'lit/directives/keyed.js';
import type { Block } from '../../model/blocks.js';
import { icon } from '../icon.js';
import type { Renderer, MessageContext } from '../render-context.js';
import commonCss from './common.css?inline';
import { delaysMs } from './media/retry.js';

// Pieces that several kinds of block share.

export const photo =
  'M6 4h12a2 2 0 0 1 2 2v12a2 2 0 0 1-2 2H6a2 2 0 0 1-2-2V6a2 2 0 0 1 2-2M4 17l5-5 8 8m-3-3 3-3 3 3M15 9h.01';

/** A renderer that first adopts the shared style sheet and then its own, which may override it. */
export function withStyles<Kind extends Block['kind']>(
  css: string,
  render: Renderer<Kind>,
): Renderer<Kind> {
  return (block, context) => {
    context.adopt(commonCss);
    context.adopt(css);
    return render(block, context);
  };
}

/** One line or paragraph of the bot's plain text, or nothing when there is none. */
export function line(className: string, text: string | undefined): unknown {
  return text ? html`<span class="block-line ${className}" dir="auto">${text}</span>` : nothing;
}

/** Reloads after `delayMs`, or when back online. The reference is weak so that a removed image is freed. */
function retryLater(reference: WeakRef<HTMLImageElement>, delayMs?: number): void {
  const timer = delayMs && setTimeout(retry, delayMs);
  function retry(): void {
    clearTimeout(timer);
    removeEventListener('online', retry);
    const image = reference.deref();
    if (image?.isConnected) image.setAttribute('src', image.src);
  }
  addEventListener('online', retry);
}

const failures = new WeakMap<HTMLImageElement, number>();

/** Tells the CSS whether a thumbnail loaded. One that did not is tried again, as a larger picture is. */
function markResult({ type, currentTarget }: Event): void {
  const image = currentTarget as HTMLImageElement;
  image.dataset.state = type;
  if (type !== 'error') return;
  const tries = failures.get(image) ?? 0;
  failures.set(image, tries + 1);
  retryLater(new WeakRef(image), delaysMs[tries]);
}

/** A picture that fills a box sized by CSS. `placeholder` shows until it loads, or if it never does. */
export function thumbnail(
  url: string | undefined,
  context: MessageContext,
  { alt = '', placeholder = icon(photo) }: { alt?: string; placeholder?: unknown } = {},
): unknown {
  const image =
    url && context.mayLoad(url)
      ? keyed(
          url,
          html`<img
            loading="lazy"
            alt=${alt}
            src=${url}
            @load=${markResult}
            @error=${markResult}
          />`,
        )
      : nothing;
  return html`<span class="thumbnail"
    >${image}<span aria-hidden="true">${placeholder}</span></span
  >`;
}
