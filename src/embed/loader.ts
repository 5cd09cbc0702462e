// dist/tessera.js: the classic script that a site owner pastes.
import type { Runtime } from './contract.js';
import { defineElement } from './element.js';
import { installPageApi } from './page-api.js';
import { mountFromTag } from './script-tag.js';

/** Hashed file names, filled in by the build. */
declare const RUNTIME_FILE: string;
declare const PRELOAD_FILE: string;

const script = document.currentScript as HTMLScriptElement;
const urlOf = (file: string): string => new URL(file, script.src).href;
const importFile = <Module>(file: string): Promise<Module> =>
  import(/* @vite-ignore */ urlOf(`chunks/${file}`)) as Promise<Module>;
let runtime: Promise<Runtime> | undefined;

/** For hosts that serve no CORS header and for `file://`, where modules cannot load. */
const loadFullScript = (): Promise<Runtime> =>
  new Promise((resolve, reject) => {
    const full: HTMLScriptElement & Partial<Runtime> = document.createElement('script');
    full.onload = full.onerror = () => {
      full.remove();
      if (full.mount) resolve(full as Runtime);
      else reject(new Error());
    };
    full.nonce = script.nonce;
    full.src = urlOf('tessera.full.js');
    document.head.append(full);
  });

function loadRuntime(host: Element): Promise<Runtime> {
  runtime ??= importFile<Runtime>(RUNTIME_FILE)
    // The site may have been upgraded since this script was fetched.
    .catch(() => importFile<Runtime>(`latest.js?${Date.now()}`))
    .catch(loadFullScript)
    .catch(() => {
      runtime = undefined;
      throw new Error(`cannot load ${urlOf('chunks/')} or tessera.full.js`);
    });
  importFile<typeof import('./preload.js')>(PRELOAD_FILE).then(
    ({ preload }) => preload(host),
    // Only slower: the runtime fetches what it needs.
    () => undefined,
  );
  return runtime;
}

installPageApi();
defineElement(loadRuntime);
mountFromTag(script);
