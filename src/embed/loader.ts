// dist/tessera.js: the classic script that a site owner pastes.
import { defineElement } from './element.js';
import { installPageApi, mountFromTag } from './page.js';
import type { Runtime } from './shell/shell.js';

/** The runtime's hashed file name, filled in by the build. */
declare const RUNTIME_FILE: string;

const script = document.currentScript as HTMLScriptElement;
const beside = (file: string): string => new URL(file, script.src).href;
let runtime: Promise<Runtime> | undefined;

/** For hosts that serve no CORS header and for `file://`, where modules cannot load. */
function loadFullScript(): Promise<Runtime> {
  return new Promise((resolve, reject) => {
    const full: HTMLScriptElement & Partial<Runtime> = document.createElement('script');
    const url = beside('tessera.full.js');
    full.onload = full.onerror = () => {
      full.remove();
      if (full.mount) return resolve(full as Runtime);
      runtime = undefined;
      reject(new Error(`Tessera: cannot load ${url}`));
    };
    full.nonce = script.nonce;
    full.src = trusted(url);
    document.head.append(full);
  });
}

interface TrustedTypes {
  createPolicy(name: string, rules: Policy): Policy;
}
interface Policy {
  createScriptURL(url: string): string;
}
let policy: Policy | undefined;

function trusted(url: string): string {
  const rules: Policy = { createScriptURL: () => url };
  policy ??= (window as { trustedTypes?: TrustedTypes }).trustedTypes?.createPolicy(
    'tessera',
    rules,
  );
  return (policy ?? rules).createScriptURL(url);
}

installPageApi();
defineElement(
  () =>
    (runtime ??= (import(/* @vite-ignore */ beside(RUNTIME_FILE)) as Promise<Runtime>).catch(
      loadFullScript,
    )),
);
mountFromTag(script);
