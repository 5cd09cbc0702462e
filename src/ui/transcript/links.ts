import { safeUrl } from '../../model/url.js';
import { isolate } from '../strings/bidi.js';

/** A URL in full, or `''` for one that means nothing outside the page, such as `data:`. */
function addressOf(url: string | undefined): string {
  if (!url || !safeUrl(url, 'link')) return '';
  return new URL(url, document.baseURI).href.replace(/^(mailto|tel|sms):/, '');
}

/** "Care guide (https://…)", or the words alone when they already are the address. */
export function withAddress(words: string, url: string | undefined): string {
  const address = addressOf(url);
  const bare = (text: string): string => text.replace(/^https?:\/\/|\/$/g, '');
  if (!address || bare(address) === bare(words)) return words;
  return words ? `${words} (${isolate(address, words)})` : address;
}
