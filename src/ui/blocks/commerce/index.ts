export { renderCopy as copy } from './copy.js';
export { renderPass as pass } from './pass.js';
export { renderReceipt as receipt } from './receipt.js';
