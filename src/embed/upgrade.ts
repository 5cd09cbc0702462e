// When a site is upgraded, the chunks of the old build may go while pages that use it are open.
// Such a page then loads the current build, which restores the conversation as a reload would.
import type { Dock, Host, Runtime, Widget } from './contract.js';
import { onChunkFailure } from './import-chunk.js';
import { mount as mountChat } from './runtime.js';
import { hasConversation } from './stored-state.js';

const RECHECK_MS = 250;

/** The runtime that the site serves now, unless it is this one or cannot be reached. */
async function newerRuntime(): Promise<Runtime | undefined> {
  const file = `./latest.js?${Date.now()}`;
  const latest = await (import(/* @vite-ignore */ file) as Promise<Runtime>).catch(() => undefined);
  return latest?.mount === mount ? undefined : latest;
}

/** As the runtime's `mount`, but the chat moves to the current build when a chunk is gone. */
export function mount(host: Host, dock: Dock): Widget {
  const root = host.shadowRoot as ShadowRoot;
  const first = mountChat(host, dock);
  const watching = new AbortController();
  const { signal } = watching;
  let widget: Widget = first;
  /** What `identify()` has been given since the last `reset()`. */
  let visitors: unknown[] = [];
  let composing = false;
  let checking = false;

  /** Moving would cut a reply that is still arriving, or a word in an input method. */
  const isBusy = (): boolean => composing || first.chat.messages.some(({ streaming }) => streaming);
  /** A conversation that is only in memory would be lost, so it stays with the old build. */
  const canBeRestored = (): boolean =>
    hasConversation(host) || !(first.chat.messages.length || first.chat.draft);

  async function moveToCurrentBuild(): Promise<void> {
    const runtime = await newerRuntime();
    while (runtime && !signal.aborted && isBusy()) {
      await new Promise((resolve) => setTimeout(resolve, RECHECK_MS));
    }
    if (!runtime || signal.aborted || !canBeRestored()) return;
    const field = root.querySelector<HTMLTextAreaElement>('[part=input]:focus');
    if (field)
      dock.caret = { selectionStart: field.selectionStart, selectionEnd: field.selectionEnd };
    watching.abort();
    first.close();
    // The first sheet is the loader's.
    root.adoptedStyleSheets = root.adoptedStyleSheets.slice(0, 1);
    widget = runtime.mount(host, dock);
    for (const visitor of visitors) widget.identify(visitor);
  }

  signal.onabort = onChunkFailure(() => {
    if (checking) return;
    checking = true;
    void moveToCurrentBuild().finally(() => (checking = false));
  });
  root.addEventListener('compositionstart', () => (composing = true), { signal });
  root.addEventListener('compositionend', () => (composing = false), { signal });

  // A proxy, so that methods which the element gains later need no line here.
  const own: Partial<Widget> = {
    identify(visitor) {
      visitors.push(visitor);
      widget.identify(visitor);
    },
    reset(argument) {
      visitors = [];
      widget.reset(argument);
    },
    close() {
      watching.abort();
      widget.close();
    },
  };
  return new Proxy(own as Widget, { get: (_, name: keyof Widget) => own[name] ?? widget[name] });
}
