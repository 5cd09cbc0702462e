// A small chunk that the loader fetches beside the runtime. It arrives first, and starts the
// downloads that the runtime would otherwise ask for one round trip later.
import { langOf, textOf } from './dom.js';
import { isOff } from './is-off.js';

/** The files behind each `adapter:NAME`, `lang:NAME`, `strings` and `pre-chat`, filled in by the build. */
declare const CHUNK_FILES: Record<string, string[]>;

export function preload(host: Element): void {
  const endpoint = textOf(host, 'endpoint').trim();
  const transport = endpoint && (/^wss?:/i.test(endpoint) ? 'ws' : 'http');
  const adapter = textOf(host, 'adapter').trim() || transport;
  const features = [
    `adapter:${adapter}`,
    `lang:${langOf(host).split(/[-_]/)[0]}`,
    Reflect.get(host, 'strings') ? 'strings' : '',
    isOff(Reflect.get(host, 'preChat')) ? '' : 'pre-chat',
  ];
  for (const file of features.flatMap((name) => CHUNK_FILES[name.toLowerCase()] ?? [])) {
    // The runtime tries again, and reports a failure.
    import(/* @vite-ignore */ `./${file}`).catch(() => undefined);
  }
  // A page's first date format loads locale data, which is better done while the network is busy.
  setTimeout(() => new Date().toLocaleTimeString([], { timeStyle: 'short' }));
}
