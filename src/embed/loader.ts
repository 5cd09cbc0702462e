// dist/tessera.js: the classic script that a site owner pastes.
import { defineElement } from './element.js';
import { installPageApi, mountFromTag } from './page.js';
import type { Runtime } from './shell/shell.js';

/** The runtime's hashed file name, filled in by the build. */
declare const RUNTIME_FILE: string;

const script = document.currentScript as HTMLScriptElement;
let runtime: Promise<Runtime> | undefined;

/** For hosts that serve no CORS header and for `file://`, where modules cannot load. */
const loadFullScript = (): Promise<Runtime> =>
  new Promise((resolve, reject) => {
    const full: HTMLScriptElement & Partial<Runtime> = document.createElement('script');
    full.onload = full.onerror = () => {
      full.remove();
      if (full.mount) return resolve(full as Runtime);
      runtime = undefined;
      reject(new Error(`Tessera: cannot load ${full.src}`));
    };
    full.nonce = script.nonce;
    full.src = new URL('tessera.full.js', script.src).href;
    document.head.append(full);
  });

installPageApi();
defineElement(
  () =>
    (runtime ??= (
      import(/* @vite-ignore */ new URL(RUNTIME_FILE, script.src).href) as Promise<Runtime>
    ).catch(loadFullScript)),
);
mountFromTag(script);
