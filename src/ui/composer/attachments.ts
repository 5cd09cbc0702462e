import { html, nothing, type TemplateResult } from 'lit';
import { repeat } from 'lit/directives/repeat.js';
import { Fault, type FaultCode } from '../../model/fault.js';
import { limits } from '../../model/limits.js';
import type { UploadedFile } from '../../model/outgoing.js';
import type { PanelContext } from '../panel-context.js';
import { icon, iconButton } from '../icon.js';
import { cross } from '../icons.js';
import { isAccepted } from './accept.js';
import css from './attachments.css?inline';
import { Recorder } from './recorder.js';

const clip =
  'm20 11-8.5 8.5a5 5 0 0 1-7-7L13 4a3.3 3.3 0 0 1 4.7 4.7l-8.4 8.4a1.6 1.6 0 0 1-2.4-2.4L14.5 7';
const sheet = 'M14 3H7a2 2 0 0 0-2 2v14a2 2 0 0 0 2 2h10a2 2 0 0 0 2-2V8zm0 0v5h5';

interface Item {
  readonly file: File;
  /** A `blob:` URL, for pictures and sound. */
  readonly preview?: string;
  upload?: AbortController;
  progress: number;
  url?: string;
  size?: Pick<UploadedFile, 'width' | 'height'>;
  fault?: FaultCode;
}

export interface ComposerHost {
  readonly element: HTMLElement;
  readonly context: PanelContext;
  requestUpdate(): void;
}

function formatBytes(bytes: number, locale: string): string {
  const [unit, size] = bytes < 1e6 ? ['kilobyte', 1e3] : ['megabyte', 1e6];
  return Math.max(0.1, bytes / size).toLocaleString(locale, {
    style: 'unit',
    unit,
    maximumFractionDigits: 1,
  });
}

const canRetry = (fault?: FaultCode): boolean =>
  !!fault && fault !== 'tooLarge' && fault !== 'wrongType';

/** Outlines the panel while a file is held over it. */
function markDrops(composer: Element): void {
  const panel = composer.closest<HTMLElement>('.panel-box');
  const mark = ({ type, dataTransfer }: DragEvent): void => {
    const over = type === 'dragover' && dataTransfer?.types.includes('Files');
    panel?.classList.toggle('dropping', !!over);
  };
  for (const type of ['dragover', 'dragleave', 'drop'] as const) {
    panel?.addEventListener(type, mark, true);
  }
}

/** The files that wait above the composer. Each uploads as soon as it is added. */
export class Attachments {
  #items: Item[] = [];
  /** The visitor asked to send while a file was on its way. */
  #due = false;
  readonly #recorder: Recorder;

  constructor(
    private readonly host: ComposerHost,
    files: File[],
  ) {
    this.#recorder = new Recorder(host, (file) => this.add([file]));
    host.context.adopt(css);
    markDrops(host.element);
    host.element.addEventListener('input', () => (this.#due = false));
    if (files.length) this.add(files.splice(0));
  }

  /** Sending now would leave something out. */
  get busy(): boolean {
    return this.#recorder.active || this.#items.some((item) => !item.url);
  }

  get ready(): boolean {
    return this.#items.some((item) => item.url);
  }

  /** Tries failed uploads again, and sends once all are up, unless the visitor changes anything. */
  sendSoon(): void {
    this.#due = true;
    for (const item of this.#items) if (canRetry(item.fault)) void this.#upload(item);
  }

  add(files: readonly File[]): void {
    const { t, options, locale, notify } = this.host.context;
    const refusals: string[] = [];
    this.#due = false;
    for (const file of files) {
      // Isolated, so that a name keeps its own direction in the sentence.
      const name = `\u2068${file.name}\u2069`;
      if (!isAccepted(file, options.accept)) {
        refusals.push(`${name}: ${t('wrongType')}`);
      } else if (file.size > options.fileBytes) {
        refusals.push(
          `${name}: ${t('fileTooLarge', { limit: formatBytes(options.fileBytes, locale) })}`,
        );
      } else if (this.#items.length >= limits.files) {
        refusals.push(t('tooManyFiles', { limit: limits.files }));
        break;
      } else {
        const preview = /^(image|audio)\//.test(file.type) ? URL.createObjectURL(file) : undefined;
        const item = { file, preview, progress: 0 };
        this.#items.push(item);
        void this.#upload(item);
      }
    }
    notify(refusals.slice(0, 3).join(' '));
    requestAnimationFrame(() => this.host.element.querySelector('.tray')?.scrollBy(0, 9999));
  }

  /** Sends each uploaded file as a message, with the caption on the last. */
  send(caption: string): void {
    const uploaded = this.#items;
    for (const item of uploaded) {
      const { name, type, size: bytes } = item.file;
      const file = {
        url: item.url ?? '',
        name,
        mime: type || 'application/octet-stream',
        bytes,
        ...item.size,
      };
      const text = (item === uploaded.at(-1) && caption) || undefined;
      const { say, store } = this.host.context;
      say({ kind: 'file', file, text, reply: store.chat.input?.reply });
      this.#remove(item);
    }
  }

  clear(): void {
    this.#recorder.cancel();
    for (const item of this.#items) this.#remove(item);
  }

  renderButtons(locked: boolean): unknown {
    const { t, options } = this.host.context;
    if (locked && !this.#recorder.active) return nothing;
    const pick = (): void => this.host.element.querySelector<HTMLElement>('[type=file]')?.click();
    return html`<input
        type="file"
        multiple
        hidden
        accept=${options.accept ?? nothing}
        @change=${this.#picked}
      />
      ${iconButton(clip, t('attach'), pick)} ${this.#recorder.renderButton()}`;
  }

  renderTray(): unknown {
    return html`${
      this.#items.length
        ? html`<ul class="tray">
            ${repeat(
              this.#items,
              (item) => item,
              (item) => this.#renderItem(item),
            )}
          </ul>`
        : nothing
    }${this.#recorder.renderBar()}`;
  }

  #renderItem(item: Item): TemplateResult {
    const { t, locale } = this.host.context;
    const { file, preview, fault } = item;
    const measure = ({ target }: Event): void => {
      const { naturalWidth: width, naturalHeight: height } = target as HTMLImageElement;
      item.size = { width, height };
    };
    const sound = preview && file.type.startsWith('audio/');
    return html`<li part="attachment">
      <span class="tray-thumb">
        ${icon(sheet)}${preview && !sound ? html`<img src=${preview} alt="" @load=${measure} />` : nothing}
      </span>
      <div class="tray-text">
        <bdi>${file.name}</bdi>
        ${
          item.upload
            ? html`<progress value=${item.progress} aria-label=${t('sending')}></progress>`
            : fault
              ? this.#renderFault(item, fault)
              : sound
                ? html`<audio controls src=${preview} aria-label=${file.name}></audio>`
                : html`<span class="meta">${formatBytes(file.size, locale)}</span>`
        }
      </div>
      ${iconButton(cross, t('remove', { name: file.name }), () => this.#remove(item))}
    </li>`;
  }

  #renderFault(item: Item, fault: FaultCode): TemplateResult {
    const { t } = this.host.context;
    const retry = canRetry(fault)
      ? html`<button type="button" @click=${() => this.#upload(item)}>${t('retry')}</button>`
      : nothing;
    return html`<p class="fault" role="alert">${t(fault)} ${retry}</p>`;
  }

  readonly #picked = ({ target }: Event): void => {
    const input = target as HTMLInputElement;
    this.add([...(input.files ?? [])]);
    // Or picking the same file again would change nothing and fire nothing.
    input.value = '';
  };

  async #upload(item: Item): Promise<void> {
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
      item.fault = error instanceof Fault ? error.code : 'server';
      this.#due = false;
      if (!signal.aborted) owner.report(error);
    }
    item.upload = undefined;
    this.host.requestUpdate();
    if (this.#due && !this.busy) this.host.element.querySelector('form')?.requestSubmit();
  }

  #remove(item: Item): void {
    this.#due = false;
    item.upload?.abort();
    if (item.preview) URL.revokeObjectURL(item.preview);
    this.#items = this.#items.filter((other) => other !== item);
    this.host.requestUpdate();
  }
}
