/** What follows a chunk's name in its file's, filled in by the build. */
declare const CHUNK_SUFFIX: string;

/**
 * One promise for each file, shared by all chunks: in Safari a second import of a module that is
 * still at a top-level await resolves at once, with its exports unset.
 */
const imports = new Map<string, Promise<unknown>>();
const failureListeners = new Set<() => void>();

const importFile = (file: string): Promise<unknown> => import(/* @vite-ignore */ file);

/** The build turns each `import()` of a chunk into a call of this. */
export function importChunk(name: string): Promise<unknown> {
  const file = `./${name}${CHUNK_SUFFIX}`;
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
  return loading;
}

/** Calls `listener` whenever a chunk cannot be loaded. Returns its undo. */
export function onChunkFailure(listener: () => void): () => void {
  failureListeners.add(listener);
  return () => failureListeners.delete(listener);
}
