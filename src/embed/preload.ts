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
  const chunks = features.flatMap((feature) => FEATURE_CHUNKS[feature as string]?.split(' ') ?? []);
  for (const chunk of [...chunks, 'warm-up']) {
    // The runtime tries again, and reports a failure.
    import(/* @vite-ignore */ `./${chunk}${CHUNK_SUFFIX}`).catch(() => undefined);
  }
}
