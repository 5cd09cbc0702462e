import type { Tray } from './chat.js';
import type { Snapshots } from './snapshots.js';
import type { Draft } from './state/types.js';
import type { Tab } from './tabs/tab.js';
import type { TabOptions } from './tabs/types.js';

/** The files' names are part of this tab's draft, and their bytes are a record of their own. */
export function createTray(tab: Tab, snapshots: Snapshots, options: TabOptions): Tray {
  const stored = (): Draft['tray'] => snapshots.shown?.drafts[tab.window]?.tray;
  const storage = options.storage?.files;
  let written: readonly File[] = [];

  return {
    async load() {
      await snapshots.ready;
      const { record, names = [], send = false } = stored() ?? {};
      const read = record ? await storage?.read(record).catch(() => undefined) : undefined;
      const files = (read ?? []).filter(({ name }) => names.includes(name));
      const lost = names.filter((name) => !files.some((file) => file.name === name));
      // A message that lacks one of its files is not the one that the visitor sent.
      return { files: (written = files), send: send && !lost.length, lost };
    },
    save(files, send) {
      const record = stored()?.record ?? `files:${tab.window}`;
      const names = files.map(({ name }) => name);
      if (files.length !== written.length || files.some((file, at) => file !== written[at])) {
        // If this fails, the next page names the files as lost.
        storage?.write(record, (written = [...files])).catch(() => undefined);
      }
      tab.request({ type: 'tray', tray: files.length ? { record, names, send } : undefined });
    },
  };
}
