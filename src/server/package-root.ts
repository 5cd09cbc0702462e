import { existsSync } from 'node:fs';

/** The package's folder, whether this runs from `src/server` or from a chunk in `dist/node`. */
export function packageRoot(): URL {
  // Through a variable, or the bundler takes the URL for an asset to inline.
  const here = import.meta.url;
  let folder = new URL('.', here);
  while (!existsSync(new URL('package.json', folder)) && folder.pathname !== '/') {
    folder = new URL('..', folder);
  }
  return folder;
}
