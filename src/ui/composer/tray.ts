import { Fault, type FaultCode } from '../../model/fault.js';
import { limits } from '../../model/limits.js';
import type { UploadedFile } from '../../model/outgoing.js';
import { formatBytes } from '../blocks/format.js';
import { canSend } from './sendable.js';
import type { ComposerHost } from './host.js';

export interface TrayItem {
  readonly file: File;
  /** A `blob:` URL, for pictures and sound. */
  readonly preview?: string;
  upload?: AbortController;
  progress: number;
  url?: string;
  size?: Pick<UploadedFile, 'width' | 'height'>;
  fault?: FaultCode;
}

export const canRetry = ({ fault }: TrayItem): boolean =>
  !!fault && fault !== 'tooLarge' && fault !== 'wrongType';

/** So that a name keeps its own direction in a sentence. */
const isolated = (name: string): string => `\u2068${name}\u2069`;

/** The files that wait to be sent. Each uploads as soon as it is added, and all outlast a reload. */
export class Tray {
  items: readonly TrayItem[] = [];
  /** The visitor asked to send while a file was on its way. */
  #sendAsked = false;
  /** Saving before the stored files are back would replace them. */
  #state: 'restoring' | 'open' | 'closed' = 'restoring';
  readonly #conversationId: string;

  constructor(
    private readonly host: ComposerHost,
    /** Called when a send that had to wait for an upload can go ahead. */
    private readonly send: () => void,
  ) {
    this.#conversationId = host.context.store.chat.conversationId;
    void this.#restore();
  }

  /** A file is still uploading, or has failed to. */
  get busy(): boolean {
    return this.items.some((item) => !item.url);
  }

  get hasUploads(): boolean {
    return this.items.some((item) => item.url);
  }

  /** Adds the files that the owner's limits allow, and says why the others were refused. */
  add(files: readonly File[]): void {
    if (this.#state === 'closed') return void this.#storeLate(files);
    const { t, notify } = this.host.context;
    const refusals: string[] = [];
    for (const file of files) {
      const refusal = this.#refusalOf(file);
      if (refusal) refusals.push(`${isolated(file.name)}: ${refusal}`);
      else if (this.items.length < limits.files) this.#append(file);
      else {
        refusals.push(t('tooManyFiles', { limit: limits.files }));
        break;
      }
    }
    this.#changed(false);
    notify(refusals.slice(0, 3).join(' '));
    requestAnimationFrame(() => this.host.querySelector('.tray')?.scrollBy(0, 9999));
  }

  remove(item: TrayItem): void {
    this.#release([item]);
    this.#changed(false);
  }

  /** Tries failed uploads again, and sends once all are up, unless the visitor changes anything. */
  sendWhenUploaded(): void {
    this.#changed(true);
    for (const item of this.items) if (canRetry(item)) void this.upload(item);
  }

  cancelSend(): void {
    if (this.#sendAsked) this.#changed(false);
  }

  /** Empties the tray, and gives its files as messages carry them. */
  take(): UploadedFile[] {
    const files = this.items.map(({ file, url = '', size }) => ({
      url,
      name: file.name,
      mime: file.type || 'application/octet-stream',
      bytes: file.size,
      ...size,
    }));
    this.#release(this.items);
    this.#changed(false);
    return files;
  }

  /** Ends the uploads. What is stored stays, for the next time that this conversation shows. */
  close(): void {
    this.#state = 'closed';
    this.#release(this.items);
  }

  async upload(item: TrayItem): Promise<void> {
    const { store, owner } = this.host.context;
    const { signal } = (item.upload = new AbortController());
    const progress = (share: number): void => {
      item.progress = share;
      this.host.requestUpdate();
    };
    item.fault = undefined;
    progress(0);
    try {
      item.url = await store.upload(item.file, { signal, progress });
    } catch (error) {
      if (signal.aborted) return;
      item.fault = error instanceof Fault ? error.code : 'server';
      owner.report(error);
    }
    item.upload = undefined;
    this.host.requestUpdate();
    if (this.#sendAsked && !this.busy && !signal.aborted) this.send();
  }

  async #restore(): Promise<void> {
    const { files, send, lost } = await this.host.context.store.tray.load();
    if (this.#state === 'closed') return;
    const { t, notify } = this.host.context;
    const added = this.items;
    this.#state = 'open';
    this.items = [];
    for (const file of files) this.#append(file);
    this.items = [...this.items, ...added];
    if (lost.length) notify(`${lost.map(isolated).join(', ')}: ${t('failed')}`);
    if (this.items.length || lost.length) this.#changed(added.length ? this.#sendAsked : send);
  }

  /** A voice note ends just after its tray has closed. It must not pass to another visitor. */
  async #storeLate(added: readonly File[]): Promise<void> {
    const { store } = this.host.context;
    const { files } = await store.tray.load();
    if (store.chat.conversationId === this.#conversationId)
      store.tray.save([...files, ...added], false);
  }

  #refusalOf(file: File): string | undefined {
    const { t, options, locale } = this.host.context;
    if (!canSend(file, this.host.context)) return t('wrongType');
    if (file.size <= options.fileBytes) return undefined;
    return t('fileTooLarge', { limit: formatBytes(options.fileBytes, locale) });
  }

  #append(file: File): void {
    const preview = /^(image|audio)\//.test(file.type) ? URL.createObjectURL(file) : undefined;
    const item = { file, preview, progress: 0 };
    this.items = [...this.items, item];
    void this.upload(item);
  }

  #release(items: readonly TrayItem[]): void {
    for (const { upload, preview } of items) {
      upload?.abort();
      if (preview) URL.revokeObjectURL(preview);
    }
    this.items = this.items.filter((item) => !items.includes(item));
  }

  #changed(sendAsked: boolean): void {
    this.#sendAsked = sendAsked;
    const files = this.items.map(({ file }) => file);
    if (this.#state === 'open') this.host.context.store.tray.save(files, sendAsked);
    this.host.requestUpdate();
  }
}
