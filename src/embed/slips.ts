import { isNear } from '../model/near.js';
import type { Settings } from './settings.js';

const bare = (name: string): string => name.replace(/^data-|[-_]/g, '');

/** Names slips of the pen. Other unknown attributes may be an adapter's or the page's own. */
export function nameSlips(host: Element, settings: Settings): void {
  const known = settings.names;
  for (const name of host.getAttributeNames()) {
    if (known.includes(name) || name in host) continue;
    const meant =
      known.find((word) => bare(word) === bare(name)) ??
      known.find((word) => word.length > 3 && isNear(bare(word), bare(name)));
    if (meant && settings.raw(meant) === undefined) {
      settings.complain(`${name} is not an attribute; did you mean ${meant}?`);
    }
  }
  const endpoint = settings.text('endpoint') ?? '';
  if (/^[\w.-]+:\d/.test(endpoint)) {
    settings.complain(`endpoint="${endpoint}" must begin with http://, https://, ws:// or wss://`);
  }
}
