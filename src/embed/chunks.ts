// The entry of dist/chunks: the runtime as the loader fetches it.
export { importChunk } from './import-chunk.js';
export { mount } from './upgrade.js';
