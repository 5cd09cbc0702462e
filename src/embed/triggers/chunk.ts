// The entry of dist/chunks/triggers-….js. It is built apart from the runtime, which it must not load.
import type { TriggerWatcher } from '../contract.js';
import { triggerWatcher } from './watch.js';

/** What follows a chunk's name in its file's, filled in by the build. */
declare const CHUNK_SUFFIX: string;

export const { watchTriggers }: TriggerWatcher = triggerWatcher(
  () => import(/* @vite-ignore */ `./preview${CHUNK_SUFFIX}`),
);
