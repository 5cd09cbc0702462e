// The watcher for the builds that bundle it with the runtime.
import { triggerWatcher } from './watch.js';

export const { watchTriggers } = triggerWatcher(() => import('../preview.js'));
