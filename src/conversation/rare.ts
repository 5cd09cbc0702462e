// What whole messages in one tab never need, as one lazy chunk. Keeping a message needs none of it.
export { createExtras } from './extras.js';
export { follow } from './follower.js';
export { servePeers } from './peers.js';
export { upload } from './upload.js';
