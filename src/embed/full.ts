// dist/tessera.full.js: everything in one classic script, to paste or for the loader to fall back on.
import { defineElement } from './element.js';
import { installPageApi, mountFromTag } from './page.js';
import { mount } from './runtime.js';

// The loader finds the runtime on the script element, so no second global is needed.
const script = Object.assign(document.currentScript as HTMLScriptElement, { mount });

installPageApi();
defineElement(() => Promise.resolve({ mount }));
mountFromTag(script);
