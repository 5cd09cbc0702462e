// A small chunk that the loader fetches beside the runtime for a page with another adapter, language,
// strings or form. It arrives first, and starts their downloads.
import type { TesseraSettings } from './attributes.js';
import { langOf } from './dom.js';

/** The chunks behind each adapter, language and setting, filled in by the build. */
declare const FEATURE_CHUNKS: Record<string, string | undefined>;
declare const CHUNK_SUFFIX: string;

export function preload(host: Element): void {
  const { adapter, endpoint, strings, preChat } = host as Partial<TesseraSettings>;
  const features = [
    adapter ?? (endpoint && (/^ws/.test(endpoint) ? 'ws' : 'http')),
    langOf(host).slice(0, 2),
    strings && 'strings',
    preChat !== null && preChat !== 'off' && 'preChat',
  ];
  for (const feature of features) {
    for (const chunk of FEATURE_CHUNKS[feature as string]?.split(' ') ?? []) {
      // The runtime tries again, and reports a failure.
      import(/* @vite-ignore */ `./${chunk}${CHUNK_SUFFIX}`).catch(() => undefined);
    }
  }
  // A page's first date format loads locale data, which is better done while the network is busy.
  setTimeout(() => new Date().toLocaleTimeString([], { timeStyle: 'short' }));
}
