import { isNear } from '../model/near.js';
import type { Settings } from './settings.js';

const withoutPunctuation = (name: string): string => name.replace(/^data-|[-_]/g, '');

/** Names misspelt attributes. Other unknown ones may be an adapter's or the page's own. */
export function warnAboutTypos(host: Element, settings: Settings): void {
  const known = settings.names;
  for (const name of host.getAttributeNames()) {
    if (known.includes(name) || name in host) continue;
    const written = withoutPunctuation(name);
    const meant =
      known.find((word) => withoutPunctuation(word) === written) ??
      known.find((word) => word.length > 3 && isNear(withoutPunctuation(word), written));
    if (meant && settings.raw(meant) === undefined) {
      settings.complain(`${name} is not an attribute; did you mean ${meant}?`);
    }
  }
  const endpoint = settings.get('endpoint') ?? '';
  if (/^[\w.-]+:\d/.test(endpoint)) {
    settings.complain(`endpoint="${endpoint}" must begin with http://, https://, ws:// or wss://`);
  }
}
