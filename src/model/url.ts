import { limits } from './limits.js';

/** `link` is followed on a click, `media` is loaded as an image, sound or video, `frame` as a page. */
export type UrlUse = 'link' | 'media' | 'frame';

const schemes: Record<UrlUse, RegExp> = {
  link: /^(https?|mailto|tel|sms):/,
  media: /^(https?:|blob:|data:(image|audio|video)\/)/i,
  frame: /^https?:/,
};

/**
 * The one URL policy. Returns the URL as written, trimmed, or `undefined` when it is forbidden.
 * A relative URL is allowed, and resolves against the page.
 */
export function safeUrl(raw: string, use: UrlUse): string | undefined {
  const url = raw.trim();
  try {
    // The browser's own parser decides, so a tab inside "javascript:" hides nothing.
    const { href, protocol } = new URL(url, 'https://page.invalid');
    const fits = url.length <= limits.urlChars || protocol === 'data:';
    return url && fits && schemes[use].test(href) ? url : undefined;
  } catch {
    return undefined;
  }
}
