import { attempt } from '../model/attempt.js';
import { isRecord, parseJson } from '../model/json.js';
import { changesIn, defaultDesign, designKeys, type Design } from './design.js';
import type { Addresses } from './tag.js';

/** All that a link carries. The bot's address is left out: it may hold a token. */
export interface Example {
  readonly source: string;
  readonly design: Design;
}

const prefix = '#v1=';
/** Chromium takes addresses of 2 MB, and text that does not compress grows by a third. */
const mostBytes = 1_000_000;
const tooLarge = 'The example is larger than 1 MB.';

/** The fragment of a link. It stays in the browser, so no server sees the example. */
export async function writeFragment({ source, design }: Example): Promise<string> {
  const json = new Blob([JSON.stringify({ source, design: changesIn(design) })]);
  if (json.size > mostBytes) throw new Error(tooLarge);
  const packed = new Response(json.stream().pipeThrough(new CompressionStream('deflate')));
  const bytes = new Uint8Array(await packed.arrayBuffer());
  const base64 = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(''));
  return prefix + base64.replaceAll('+', '-').replaceAll('/', '_').replaceAll('=', '');
}

/** `undefined` when there is more than the limit, which a short link can unpack to. */
async function unpack(base64: string): Promise<string | undefined> {
  const binary = atob(base64.replaceAll('-', '+').replaceAll('_', '/'));
  const packed = new Blob([Uint8Array.from(binary, (char) => char.charCodeAt(0))]);
  const reader = packed.stream().pipeThrough(new DecompressionStream('deflate')).getReader();
  const chunks: BlobPart[] = [];
  let bytes = 0;
  for (let next = await reader.read(); !next.done; next = await reader.read()) {
    bytes += next.value.length;
    if (bytes > mostBytes) return void reader.cancel();
    chunks.push(next.value);
  }
  return new Blob(chunks).text();
}

/** `undefined` when the fragment holds no example. Rejects when it holds a damaged one. */
export async function readFragment(fragment: string): Promise<Example | undefined> {
  if (!/^#v\d+=/.test(fragment)) return undefined;
  if (!fragment.startsWith(prefix)) throw new Error('This link is from a newer playground.');
  const text = await unpack(fragment.slice(prefix.length)).catch(() => '');
  if (text === undefined) throw new Error(tooLarge);
  const example = exampleIn(parseJson(text));
  if (!example) throw new Error('This link is damaged. It may have been cut short.');
  return example;
}

function exampleIn(json: unknown): Example | undefined {
  if (!isRecord(json) || typeof json.source !== 'string') return undefined;
  const design: Record<keyof Design, string> = { ...defaultDesign };
  for (const key of designKeys) {
    const value = isRecord(json.design) && json.design[key];
    if (typeof value === 'string') design[key] = value;
  }
  return { source: json.source, design };
}

/** Work in progress. */
export interface Draft extends Example {
  readonly tab: 'message' | 'design';
  readonly addresses: Addresses;
  /** It began as a stranger's link, and the user has not let it load what it wants. */
  readonly guarded: boolean;
}

const recordOf = ({ source, design, tab, addresses, guarded }: Draft): object => ({
  version: 1,
  source,
  design,
  tab,
  addresses,
  guarded,
});

/** The history entry keeps it, so it outlives a reload and belongs to this tab alone. */
export function saveDraft(draft: Draft, url: string): void {
  history.replaceState(recordOf(draft), '', url);
}

const unloadKey = 'tessera-playground-draft';

/** For a page that is going away: a reload has already read the history entry by then. */
export function saveDraftOnUnload(draft: Draft, url: string): void {
  attempt(() => sessionStorage.setItem(unloadKey, JSON.stringify({ state: recordOf(draft), url })));
}

/** After a reload, moves what `saveDraftOnUnload` kept into the history entry. */
export function restoreUnloadDraft(): void {
  attempt(() => {
    const kept = parseJson(sessionStorage.getItem(unloadKey) ?? '');
    sessionStorage.removeItem(unloadKey);
    const [load] = performance.getEntriesByType('navigation') as PerformanceNavigationTiming[];
    if (load?.type === 'reload' && isRecord(kept) && typeof kept.url === 'string') {
      history.replaceState(kept.state, '', kept.url);
    }
  });
}

export function savedDraft(): Draft | undefined {
  const state: unknown = history.state;
  if (!isRecord(state) || state.version !== 1) return undefined;
  const example = exampleIn(state);
  const address = (key: keyof Addresses): string => {
    const value = isRecord(state.addresses) && state.addresses[key];
    return typeof value === 'string' ? value : '';
  };
  const addresses = { endpoint: address('endpoint'), script: address('script') };
  const tab = state.tab === 'design' ? 'design' : 'message';
  return example && { ...example, tab, addresses, guarded: state.guarded !== false };
}
