/** Whether the browser says that it has no network. A server on the same machine may still answer. */
export const isOffline = (): boolean => globalThis.navigator?.onLine === false;
