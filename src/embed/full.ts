// The entry of dist/tessera.full.js, which needs no chunks. Owners paste it, or the loader falls back on it.
import type { Dock, Host, Widget } from './contract.js';
import { defineElement } from './element.js';
import { installPageApi } from './page-api.js';
import { mount } from './runtime.js';
import { mountFromTag } from './script-tag.js';
import { watchTriggers } from './triggers/index.js';

/** The loader of release 0.1, which a browser may still have cached, gives its dock as a list. */
function mountForLoader(host: Host, dock: Dock | HTMLElement[]): Widget {
  return mount(
    host,
    Array.isArray(dock) ? ({ launcher: dock[1], dismiss: dock[4] } as Dock) : dock,
  );
}

// The loader finds the runtime on the script element, so no second global is needed.
const script = Object.assign(document.currentScript as HTMLScriptElement, {
  mount: mountForLoader,
  watchTriggers,
});

installPageApi();
defineElement(() => Promise.resolve({ mount }), watchTriggers);
mountFromTag(script);
