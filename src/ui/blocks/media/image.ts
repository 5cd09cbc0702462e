import { html, type PropertyValues } from 'lit';
import { keyed } from 'lit/directives/keyed.js';
import type { ImageBlock } from '../../../model/blocks.js';
import { define } from '../../element.js';
import { icon } from '../../icon.js';
import { BlockElement } from '../element.js';
import { line, photo, withStyles } from '../common.js';
import { renderFile } from './file.js';
import { mediaLink } from './link.js';
import css from './media.css?inline';
import { RetryController } from './retry.js';
import { boxStyle } from './size.js';

/** Cameras and scanners write these formats, which few browsers can draw. */
const rareFormat = /(\.|^data:image\/)(tiff?|hei[cf]|dng|jxl|psd)($|[?#;,])/i;

class ImageElement extends BlockElement<ImageBlock> {
  static override properties = { state: { state: true } };

  state: 'loading' | 'ready' | 'broken' = 'loading';
  #natural = {};
  #previewFailed = false;
  readonly #retries = new RetryController(this, () => this.#retryInBackground());

  get #source(): string {
    const { url, preview } = this.block;
    return preview && !this.#previewFailed && this.context.mayLoad(preview) ? preview : url;
  }

  #loaded(event: Event): void {
    const { naturalWidth: width, naturalHeight: height } = event.target as HTMLImageElement;
    // A preview has the shape of the picture, but not its size.
    this.#natural = this.#source === this.block.url ? { width, height } : { ratio: width / height };
    this.state = 'ready';
  }

  #failed(): void {
    if (this.#source === this.block.url) {
      this.state = 'broken';
      this.#retries.failed();
    }
    this.#previewFailed = true;
    this.requestUpdate();
  }

  /** What stands in for the picture stays until the picture is there, so nothing flickers. */
  #retryInBackground(): void {
    if (!this.context.mayLoad(this.block.url)) return;
    const image = new Image();
    image.onload = () => this.state === 'broken' && (this.state = 'loading');
    image.onerror = () => this.#retries.failed();
    image.src = this.block.url;
  }

  protected override willUpdate(changes: PropertyValues<this>): void {
    // A change in the message's delivery status suggests that the server can be reached again.
    const before = changes.get('context')?.message;
    if (before && before.status !== this.context.message.status) this.#retries.retry();
  }

  /** The name to offer it under as a file, where "couldn't be shown" would read as "was lost". */
  get #fileName(): string | undefined {
    const { url, alt = '' } = this.block;
    const { t, message } = this.context;
    if (message.from !== 'visitor' && !rareFormat.test(url) && !rareFormat.test(alt)) return;
    return alt || /[^/]+\.\w+$/.exec(new URL(url, document.baseURI).pathname)?.[0] || t('image');
  }

  #press(): void {
    const { url, alt } = this.block;
    if (this.state === 'broken') this.state = 'loading';
    else this.context.openViewer({ kind: 'image', url, title: alt || this.context.t('image') });
  }

  override render(): unknown {
    const { t } = this.context;
    const { alt } = this.block;
    const name = this.state === 'broken' && this.#fileName;
    if (name) return renderFile({ ...this.block, kind: 'file', name }, this.context);
    const content =
      this.state === 'broken'
        ? html`${icon(photo)} ${line('picture-alt', alt)} <span>${t('loadFailed')}</span>
            <span class="picture-retry">${t('retry')}</span>`
        : html`<span class="visually-hidden">${t('enlarge')}</span>${icon(photo)}
            <img
              loading="lazy"
              alt=${alt || t('image')}
              src=${this.#source}
              @load=${this.#loaded}
              @error=${this.#failed}
            />`;
    return html`<button
      type="button"
      class="medium picture"
      data-state=${this.state}
      .style=${boxStyle(this.block, this.#natural)}
      @click=${this.#press}
    >
      ${content}
    </button>`;
  }
}
define('tessera-image', ImageElement);

export const renderImage = withStyles<'image'>(css, (block, context) =>
  context.mayLoad(block.url)
    ? keyed(
        block.url,
        html`<tessera-image class="boxless" .block=${block} .context=${context}></tessera-image>`,
      )
    : mediaLink(block.url, block.alt || context.t('image'), photo, context),
);
