export { renderCustom as custom } from './custom.js';
export { renderNotice as notice } from './notice.js';
export { renderQuote as quote } from './quote.js';
export { renderSources as sources } from './sources.js';
export { renderStep as step } from './step.js';
