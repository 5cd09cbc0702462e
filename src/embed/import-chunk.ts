/**
 * One promise for each file, shared by all chunks: in Safari a second import of a module that is
 * still at a top-level await resolves at once, with its exports unset.
 */
const imports = new Map<string, Promise<unknown>>();
const failureListeners = new Set<() => void>();

const importFile = (file: string): Promise<unknown> => import(/* @vite-ignore */ file);

/**
 * The build turns each `import()` of a chunk into a call of this. `dependencies` are the chunks that
 * the file will ask for, which then download beside it and not after it.
 */
export function importChunk(file: string, ...dependencies: string[]): Promise<unknown> {
  let loading = imports.get(file);
  if (!loading) {
    // A browser may remember that an address failed, and fail again without asking.
    loading = importFile(file).catch(() => importFile(`${file}?${Date.now()}`));
    imports.set(file, loading);
    loading.catch(() => {
      imports.delete(file);
      for (const listener of failureListeners) listener();
    });
  }
  for (const dependency of dependencies) void importChunk(dependency);
  return loading;
}

/** Calls `listener` whenever a chunk cannot be loaded. Returns its undo. */
export function onChunkFailure(listener: () => void): () => void {
  failureListeners.add(listener);
  return () => failureListeners.delete(listener);
}
