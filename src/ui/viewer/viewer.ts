import { html, nothing, type TemplateResult } from 'lit';
import { sandboxedFrame } from '../blocks/frame.js';
import { siteOf } from '../blocks/site.js';
import { LightElement } from '../element.js';
import { icon, iconButton } from '../icon.js';
import { arrowOut, chevronLeft } from '../icons.js';
import type { PanelContext } from '../panel-context.js';
import type { ViewerContent } from '../render-context.js';
import css from './viewer.css?inline';

/** Keys pressed in a frame never reach its parent, so a page passes Escape on with this message. */
const CLOSE_MESSAGE = 'tessera-close-viewer';

/** A page or an enlarged image over the whole panel, with a way back and a link to a new tab. */
export class ViewerElement extends LightElement {
  static override properties = {
    content: { attribute: false },
    context: { attribute: false },
    close: { attribute: false },
  };

  declare content: ViewerContent;
  declare context: PanelContext;
  declare close: () => void;

  override connectedCallback(): void {
    super.connectedCallback();
    this.context.adopt(css);
    addEventListener('message', this.#onMessage);
  }

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    removeEventListener('message', this.#onMessage);
  }

  protected override render(): TemplateResult {
    const { t } = this.context;
    const { kind, url, title } = this.content;
    const name = title || (kind === 'image' ? t('image') : siteOf(url));
    return html`<div
      part="viewer"
      class="viewer"
      tabindex="-1"
      role="group"
      aria-label=${name}
      @keydown=${this.#onKey}
    >
      <div class="header">
        ${iconButton(chevronLeft, t('back'), () => this.close(), 'flips')}
        <h2 class="titles" dir="auto">${name}</h2>
        ${/^(data|blob):/i.test(url) ? nothing : this.#renderNewTabButton()}
      </div>
      <div class="viewer-content ${kind}">${this.#renderContent(name)}</div>
    </div>`;
  }

  #renderNewTabButton(): TemplateResult {
    const label = this.context.t('newTab');
    return html`<a
      class="icon-button flips"
      href=${this.content.url}
      target="_blank"
      rel="noopener noreferrer"
      aria-label=${label}
      title=${label}
      >${icon(arrowOut)}</a
    >`;
  }

  #renderContent(name: string): unknown {
    const { kind, url } = this.content;
    if (!this.context.mayLoad(url)) {
      return html`<a class="pill" href=${url} target="_blank" rel="noopener noreferrer"
        >${this.context.t('newTab')}</a
      >`;
    }
    return kind === 'image' ? html`<img src=${url} alt=${name} />` : sandboxedFrame(url, name);
  }

  protected override firstUpdated(): void {
    this.querySelector('button')?.focus({ preventScroll: true });
  }

  #onKey(event: KeyboardEvent): void {
    if (event.key !== 'Escape') return;
    // Or the panel would close too.
    event.preventDefault();
    this.close();
  }

  readonly #onMessage = ({ data, source }: MessageEvent): void => {
    if (data === CLOSE_MESSAGE && source === this.querySelector('iframe')?.contentWindow)
      this.close();
  };
}
