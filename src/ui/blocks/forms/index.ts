export { renderForm as form } from './form.js';
export { renderRating as rating } from './rating.js';
