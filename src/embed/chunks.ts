// The entry of dist/chunks: the runtime as the loader fetches it.
import type { Dock, Host, Widget } from './contract.js';
import { onChunkFailure } from './import-chunk.js';
import { startChat } from './runtime.js';

export { importChunk } from './import-chunk.js';

/** A chunk may be gone because the site was upgraded. The current build then takes the chat over. */
export function mount(host: Host, dock: Dock): Widget {
  const running = startChat(host, dock);
  running.closed.onabort = onChunkFailure(() => {
    const file = `./latest.js?${Date.now()}`;
    import(/* @vite-ignore */ file).then(
      (latest: typeof import('./latest.js')) =>
        latest.mount === mount ? undefined : latest.takeOver(host, dock, running),
      // The network is down, and whoever asked for the chunk will try again.
      () => undefined,
    );
  });
  return running.widget;
}
