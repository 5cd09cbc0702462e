// Showing one conversation in several tabs. It loads when a second tab appears. Without it the tabs
// take turns to lead, so no message depends on it.
export { Follower } from './follower.js';
export { Followers } from './followers.js';
export { OtherTabsCredentials } from './other-credentials.js';
