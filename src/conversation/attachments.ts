// The files that a visitor attaches. This loads with the first of them.
import type { UploadOptions } from '../model/adapter.js';
import { Fault } from '../model/fault.js';
import type { TrayStorage } from './chat.js';
import { takeLeadAndConnect } from './take-lead.js';
import type { Draft } from './state/types.js';
import type { Tab } from './tabs/tab.js';
import type { TabOptions } from './tabs/types.js';

/** The files' names are part of this tab's draft, and their bytes are a record of their own. */
export class StoredAttachments implements TrayStorage {
  readonly #tab: Tab;
  readonly #options: TabOptions;
  #written: readonly File[] = [];

  constructor(tab: Tab, options: TabOptions) {
    this.#tab = tab;
    this.#options = options;
  }

  get #stored(): Draft['tray'] {
    return this.#tab.shown?.drafts[this.#tab.window]?.tray;
  }

  async load(): ReturnType<TrayStorage['load']> {
    const { record = '', names = [], send = false } = this.#stored ?? {};
    const read = await this.#options.storage?.files?.read(record).catch(() => undefined);
    const files = (read ?? []).filter(({ name }) => names.includes(name));
    const lost = names.filter((name) => !files.some((file) => file.name === name));
    this.#written = files;
    // A message that lacks one of its files is not the one that the visitor sent.
    return { files, send: send && !lost.length, lost };
  }

  save(files: readonly File[], send: boolean): void {
    if (this.#tab.closed) return;
    const record = this.#stored?.record ?? `files:${this.#tab.window}`;
    const names = files.map(({ name }) => name);
    const written = this.#written;
    if (files.length !== written.length || files.some((file, at) => file !== written[at])) {
      this.#written = [...files];
      // If this fails, the next page names the files as lost.
      this.#options.storage?.files?.write(record, this.#written).catch(() => undefined);
    }
    this.#tab.request({ type: 'tray', tray: files.length ? { record, names, send } : undefined });
  }

  async upload(file: File, options: UploadOptions): Promise<string> {
    const adapter = await takeLeadAndConnect(this.#tab, this.#options, options.signal);
    if (adapter.upload) return adapter.upload(file, options);
    throw new Fault('unreachable', 'There is no connection that takes uploads');
  }
}
