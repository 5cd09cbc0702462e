export { literal, markdown } from './markdown.js';
export { plainText } from './plain-text.js';
