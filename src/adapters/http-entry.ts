// http.ts shares its chunk with the code of other adapters. A dynamic import of it would bring in
// the bundler's namespace helper, which weighs more than this file.
export { createHttpAdapter } from './http.js';
