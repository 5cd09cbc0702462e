import { html, nothing, type TemplateResult } from 'lit';
import { repeat } from 'lit/directives/repeat.js';
import type { FaultCode } from '../../model/fault.js';
import { formatBytes } from '../blocks/format.js';
import { icon, iconButton } from '../icon.js';
import { cross } from '../icons.js';
import css from './attachments.css?inline';
import { outlineOnDrag } from './drop-outline.js';
import type { ComposerHost } from './host.js';
import { Recorder } from './recorder.js';
import { canRetry, Tray, type TrayItem } from './tray.js';

const clip =
  'm20 11-8.5 8.5a5 5 0 0 1-7-7L13 4a3.3 3.3 0 0 1 4.7 4.7l-8.4 8.4a1.6 1.6 0 0 1-2.4-2.4L14.5 7';
const sheet = 'M14 3H7a2 2 0 0 0-2 2v14a2 2 0 0 0 2 2h10a2 2 0 0 0 2-2V8zm0 0v5h5';

/** Draws the tray, and the buttons that put a file or a voice note into it. */
export class Attachments {
  readonly tray: Tray;
  readonly #recorder: Recorder;
  readonly #life = new AbortController();

  constructor(
    private readonly host: ComposerHost,
    send: () => void,
  ) {
    this.tray = new Tray(host, send);
    this.#recorder = new Recorder(host, (file) => this.tray.add([file]));
    host.context.adopt(css);
    outlineOnDrag(host, this.#life.signal);
  }

  /** Sending now would leave something out. */
  get busy(): boolean {
    return this.#recorder.active || this.tray.busy;
  }

  /** Ends the uploads and frees the microphone. A voice note under way is kept as far as it got. */
  close(): void {
    this.#life.abort();
    this.#recorder.finish();
    this.tray.close();
  }

  renderButtons(locked: boolean): unknown {
    const { t, options, store } = this.host.context;
    if (locked && !this.#recorder.active) return nothing;
    const pick = (): void => this.host.querySelector<HTMLElement>('[type=file]')?.click();
    return html`<input
        type="file"
        multiple
        hidden
        accept=${options.accept ?? store.chat.abilities.accept ?? nothing}
        @change=${this.#onPicked}
      />
      ${iconButton(clip, t('attach'), pick)} ${this.#recorder.renderButton()}`;
  }

  renderTray(): unknown {
    return html`${
      this.tray.items.length
        ? html`<ul class="tray">
            ${repeat(
              this.tray.items,
              (item) => item,
              (item) => this.#renderItem(item),
            )}
          </ul>`
        : nothing
    }${this.#recorder.renderBar()}`;
  }

  #renderItem(item: TrayItem): TemplateResult {
    const { t, locale } = this.host.context;
    const { file, preview, fault } = item;
    const measure = ({ target }: Event): void => {
      const { naturalWidth: width, naturalHeight: height } = target as HTMLImageElement;
      item.size = { width, height };
    };
    // A format that the browser cannot draw, such as TIFF, keeps the file icon.
    const hide = ({ target }: Event): void => void ((target as HTMLElement).hidden = true);
    const sound = preview && file.type.startsWith('audio/');
    return html`<li part="attachment">
      <span class="tray-thumb">
        ${icon(sheet)}${preview && !sound ? html`<img src=${preview} alt="" @load=${measure} @error=${hide} />` : nothing}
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
      ${iconButton(cross, t('remove', { name: file.name }), () => this.tray.remove(item))}
    </li>`;
  }

  #renderFault(item: TrayItem, fault: FaultCode): TemplateResult {
    const { t } = this.host.context;
    const retry = canRetry(item)
      ? html`<button type="button" @click=${() => this.tray.upload(item)}>${t('retry')}</button>`
      : nothing;
    return html`<p class="fault" role="alert">${t(fault)} ${retry}</p>`;
  }

  readonly #onPicked = ({ target }: Event): void => {
    const input = target as HTMLInputElement;
    this.tray.add([...(input.files ?? [])]);
    // Or picking the same file again would change nothing and fire nothing.
    input.value = '';
  };
}
