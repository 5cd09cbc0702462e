// dist/chunks/latest.js, the one chunk whose name never changes. A page that was loaded before an
// upgrade finds the current build through it.
import type { Dock, Host, RunningChat, Runtime, Widget } from './contract.js';
import { hasConversation } from './stored-state.js';

/** The runtime's file name, filled in by the build. */
declare const RUNTIME_FILE: string;

const RECHECK_MS = 250;

export const { mount } = (await import(
  /* @vite-ignore */ new URL(RUNTIME_FILE, import.meta.url).href
)) as Runtime;

/** Resolves once no reply is arriving and no input method is at work, since a move would cut both. */
async function untilQuiet(root: ShadowRoot, old: RunningChat): Promise<void> {
  const waiting = new AbortController();
  let composing = false;
  root.addEventListener('compositionupdate', () => (composing = true), waiting);
  root.addEventListener('compositionend', () => (composing = false), waiting);
  const isBusy = (): boolean => composing || old.chat().messages.some(({ streaming }) => streaming);
  do await new Promise((resolve) => setTimeout(resolve, RECHECK_MS));
  while (!old.closed.aborted && isBusy());
  waiting.abort();
}

/** Closes an older build's chat and starts this build's, which restores it as a reload would. */
export async function takeOver(host: Host, dock: Dock, old: RunningChat): Promise<void> {
  const root = host.shadowRoot as ShadowRoot;
  await untilQuiet(root, old);
  const { messages, draft } = old.chat();
  // A conversation that is only in memory would be lost, so it stays with the old build.
  if (old.closed.aborted || (!hasConversation(host) && (messages.length || draft))) return;
  const field = root.querySelector<HTMLTextAreaElement>('[part=input]:focus');
  if (field)
    dock.caret = { selectionStart: field.selectionStart, selectionEnd: field.selectionEnd };
  old.widget.close();
  // Only the first sheet is the loader's.
  root.adoptedStyleSheets = root.adoptedStyleSheets.slice(0, 1);
  const widget = mount(host, dock);
  // The element keeps the old object, so that now forwards every call.
  for (const name of Object.keys(widget) as (keyof Widget)[]) {
    Reflect.set(old.widget, name, (argument?: unknown) => widget[name](argument));
  }
  for (const visitor of old.identified) widget.identify(visitor);
}
