// What most conversations never need, as one lazy chunk.
export { follow } from './follower.js';
export { fetchResource } from './resource.js';
export { redo } from './redo.js';
export { prepend } from './prepend.js';
