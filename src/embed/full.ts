// The entry of dist/tessera.full.js, which needs no chunks. Owners paste it, or the loader falls back on it.
import { defineElement } from './element.js';
import { installPageApi } from './page-api.js';
import { mount } from './runtime.js';
import { mountFromTag } from './script-tag.js';

// The loader finds the runtime on the script element, so no second global is needed.
const script = Object.assign(document.currentScript as HTMLScriptElement, { mount });

installPageApi();
defineElement(() => Promise.resolve({ mount }));
mountFromTag(script);
