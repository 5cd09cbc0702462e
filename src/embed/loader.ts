// dist/tessera.js: the classic script that a site owner pastes.
import type { TesseraSettings } from './attributes.js';
import type { Runtime, TriggerWatcher } from './contract.js';
import { langOf } from './dom.js';
import { defineElement } from './element.js';
import { installPageApi } from './page-api.js';
import { mountFromTag } from './script-tag.js';

/** Filled in by the build: what follows a chunk's name, and the chunks of each plain transport. */
declare const CHUNK_SUFFIX: string;
declare const HTTP_CHUNKS: string;
declare const WS_CHUNKS: string;

const script = document.currentScript as HTMLScriptElement;
const urlOf = (file: string): string => new URL(file, script.src).href;
const importFile = <Module>(file: string): Promise<Module> =>
  import(/* @vite-ignore */ urlOf(`chunks/${file}`)) as Promise<Module>;
let runtime: Promise<Runtime> | undefined;
let watcher: Promise<TriggerWatcher> | undefined;

/** For hosts that serve no CORS header and for `file://`, where modules cannot load. */
const loadFullScript = (): Promise<Runtime & TriggerWatcher> =>
  new Promise((resolve, reject) => {
    const full: HTMLScriptElement & Partial<Runtime & TriggerWatcher> =
      document.createElement('script');
    full.onload = full.onerror = () => {
      full.remove();
      if (full.mount) resolve(full as Runtime & TriggerWatcher);
      else reject(new Error());
    };
    full.nonce = script.nonce;
    full.src = urlOf('tessera.full.js');
    document.head.append(full);
  });

/** Starts the downloads that the runtime would otherwise ask for one round trip later. */
async function preloadFor(host: Element & Partial<TesseraSettings>): Promise<unknown> {
  if (host.adapter || host.strings || host.preChat !== null || !/^en/.test(langOf(host))) {
    return (await importFile<typeof import('./preload.js')>(`preload${CHUNK_SUFFIX}`)).preload(
      host,
    );
  }
  const chunks = /^ws/.test(host.endpoint as string) ? WS_CHUNKS : HTTP_CHUNKS;
  return Promise.all(chunks.split(' ').map((name) => importFile(name + CHUNK_SUFFIX)));
}

function loadRuntime(host: Element): Promise<Runtime> {
  runtime ??= importFile<Runtime>(`runtime${CHUNK_SUFFIX}`)
    // The site may have been upgraded since this script was fetched.
    .catch(() => importFile<Runtime>(`latest.js?${Date.now()}`))
    .catch(loadFullScript)
    .catch(() => {
      runtime = undefined;
      throw new Error(`cannot load ${urlOf('chunks/')} or tessera.full.js`);
    });
  // If this fails the chat is only slower, since the runtime fetches what it needs.
  preloadFor(host).catch(() => undefined);
  return runtime;
}

installPageApi();
defineElement(loadRuntime, (host, loadPanel) => {
  watcher ??= importFile<TriggerWatcher>(`triggers${CHUNK_SUFFIX}`).catch(loadFullScript);
  watcher.then(({ watchTriggers }) => watchTriggers(host, loadPanel)).catch(() => undefined);
});
mountFromTag(script);
