export { renderAudio as audio } from './audio.js';
export { renderFile as file } from './file.js';
export { renderImage as image } from './image.js';
export { renderFrame as frame } from './frame.js';
export { renderVideo as video } from './video.js';
