export { renderCustom as custom } from './custom.js';
export { renderNotice as notice } from './notice.js';
export { renderQuote as quote } from './quote.js';
export { renderSources as sources } from './sources.js';
export { renderToolCall as step } from './tool-call.js';
