import type { TabOptions } from './types.js';

type Sharing = typeof import('./sharing.js');

export interface SharingOptions extends TabOptions {
  /** The simulation passes its own, which keeps to its clock. */
  importSharing?(): Promise<Sharing>;
}

/** Resolves to nothing when the code cannot be fetched. */
export const loadSharing = (options: SharingOptions): Promise<Sharing | undefined> =>
  (options.importSharing?.() ?? import('./sharing.js')).catch(() => undefined);
