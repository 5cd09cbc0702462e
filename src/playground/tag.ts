import { absolute, botAddressError, fileAddressError } from './address.js';
import { controls } from './controls.js';
import { attributesOf, designKeys, errorIn, type Design } from './design.js';

/** What the tag needs besides the design. A link never carries these. */
export interface Addresses {
  /** The bot's. It may hold a token. */
  readonly endpoint: string;
  /** That of `tessera.js`. When empty, the playground's own copy. */
  readonly script: string;
}

export interface Tag {
  readonly html: string;
  /** What keeps it from working on a public site as it stands. */
  readonly warnings: readonly string[];
}

export const ownScript = (): string => absolute('tessera/tessera.js');

const exampleEndpoint = 'https://bot.example/chat';
const entities: Record<string, string> = { '&': 'amp', '"': 'quot', '<': 'lt', '>': 'gt' };

/** Braces too, since many sites pass their pages through a template language. */
const escape = (value: string): string =>
  value.replace(/[&"<>\n\r]|\{(?=[{%#])/g, (char) => {
    return `&${entities[char] ?? `#${char.charCodeAt(0)}`};`;
  });

function reachWarning(what: string, address: string | undefined): string[] {
  if (!address || !URL.canParse(address)) return [];
  const { hostname, protocol } = new URL(address);
  if (/^((.+\.)?localhost|127(\.\d+){3}|\[::1])$/.test(hostname)) {
    return [`${what} is on this computer, where visitors cannot reach it. Give a public address.`];
  }
  const isPlain = protocol === 'http:' || protocol === 'ws:';
  return isPlain ? [`${what} is not encrypted, so a page on https:// will refuse it.`] : [];
}

/** The script tag to paste into a page. Every address in it is absolute, so it works on any site. */
export function writeTag(design: Design, addresses: Addresses): Tag {
  const endpoint = botAddressError(addresses.endpoint) ? undefined : absolute(addresses.endpoint);
  const scriptError = addresses.script.trim() && fileAddressError(addresses.script);
  const src = scriptError === undefined ? absolute(addresses.script) : ownScript();
  const attributes = attributesOf(design);
  const lines = Object.entries({ endpoint: endpoint ?? exampleEndpoint, ...attributes }).map(
    ([name, value]) => `  data-${name}="${escape(value)}"`,
  );
  const leftOut = designKeys.flatMap((key) => {
    const error = errorIn(design, key);
    return error ? `${controls[key].label} is left out. ${error}` : [];
  });
  return {
    html: ['<script', `  src="${escape(src)}"`, ...lines, '  async', '></script>'].join('\n'),
    warnings: [
      ...(endpoint ? [] : ['Your bot’s address is missing. Nothing answers at bot.example.']),
      ...(scriptError ? [`The script’s address is left out. ${scriptError}`] : []),
      ...leftOut,
      ...reachWarning('The script', src),
      ...reachWarning('The bot', endpoint),
      ...reachWarning('The avatar', attributes.avatar),
      ...reachWarning('The logo', attributes.logo),
    ],
  };
}
