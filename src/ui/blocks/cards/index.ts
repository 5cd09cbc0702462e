export { renderCard as card } from './card.js';
export { renderCarousel as carousel } from './carousel.js';
export { renderContact as contact } from './contact.js';
export { renderList as list } from './list.js';
export { renderLocation as location } from './location.js';
