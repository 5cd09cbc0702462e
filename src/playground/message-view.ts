import { html, type PropertyValues, type TemplateResult } from 'lit';
import { botAddressError } from './address.js';
import { analyse, type Analysis } from './analysis.js';
import { attributesOf, defaultDesign, type Design } from './design.js';
import { PlaygroundElement, valueOf } from './element.js';
import type { Preview } from './preview.js';
import type { Addresses } from './tag.js';
import type { WireEntry } from './watch-wire.js';
import type { Session } from './widget.js';
import type { WireLog } from './wire-log.js';

function download(name: string, text: string): void {
  const href = URL.createObjectURL(new Blob([text], { type: 'application/yaml' }));
  Object.assign(document.createElement('a'), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** The Message tab: examples, editor, wire log and chat. Fires `pick`, `edit`, `addresses` and `toast`. */
export class MessageView extends PlaygroundElement {
  static override properties = {
    source: {},
    analysis: { attribute: false },
    payload: { attribute: false },
    design: { attribute: false },
    addresses: { attribute: false },
    guarded: { type: Boolean },
    session: { state: true },
    isBrowsing: { state: true },
  };
  source = '';
  analysis: Analysis = analyse('');
  /** That of the last text that could be parsed. */
  payload: unknown;
  design: Design = defaultDesign;
  addresses: Addresses = { endpoint: '', script: '' };
  guarded = false;
  private session: Session = { bot: { payload: undefined } };
  /** On a narrow screen, the gallery is showing. */
  private isBrowsing = false;

  /** The address that the chat talks to, whatever has been typed since. */
  private get connectedTo(): string | undefined {
    return 'endpoint' in this.session.bot ? this.session.bot.endpoint : undefined;
  }

  private get preview(): Preview | null {
    return this.querySelector('playground-preview');
  }

  private get wire(): WireLog | null {
    return this.querySelector('playground-wire');
  }

  /** Starts a new conversation, in which a stand-in sends the payload. */
  disconnect(): void {
    this.session = { bot: { payload: this.payload } };
  }

  private toggleConnection(event: Event): void {
    event.preventDefault();
    const error = botAddressError(this.addresses.endpoint);
    if (this.connectedTo) this.disconnect();
    else if (error) this.emit('toast', error);
    else this.session = { bot: { endpoint: this.addresses.endpoint.trim() } };
  }

  /** Enter in the address connects, and never disconnects. */
  private ignoreSecondEnter(event: KeyboardEvent): void {
    if (event.key === 'Enter' && this.connectedTo) event.preventDefault();
  }

  private replay(): void {
    if (this.analysis.isBroken) {
      this.emit('toast', 'The text cannot be parsed, so this is the last message that could.');
    }
    if (this.connectedTo) this.preview?.widget?.receive(this.payload);
    else this.disconnect();
  }

  private saveScript(): void {
    download('conversation.yaml', this.preview?.widget?.script() ?? '');
    this.emit('toast', 'Saved. Play it with: tessera-chat play conversation.yaml --url YOUR_PAGE');
  }

  private closeGallery(): void {
    // The gallery is about to close round the button that has focus.
    if (this.isBrowsing) this.querySelector<HTMLElement>('.browse')?.focus();
    this.isBrowsing = false;
  }

  protected override willUpdate(changed: PropertyValues<this>): void {
    if (changed.has('payload') && !this.connectedTo) this.disconnect();
  }

  protected override render(): TemplateResult {
    const { isBrowsing } = this;
    return html`<playground-gallery
        class=${isBrowsing ? 'open' : ''}
        .source=${this.source}
        @pick=${this.closeGallery}
      ></playground-gallery>
      <section class="work" aria-label="Editor">
        <div class="bar">
          <h2>Payload</h2>
          <button
            class="button browse"
            aria-expanded=${isBrowsing}
            @click=${() => (this.isBrowsing = !isBrowsing)}
          >
            Examples
          </button>
          <button class="button" @click=${this.replay}>
            ${this.connectedTo ? 'Show in chat' : 'Replay'}
          </button>
        </div>
        <playground-editor .source=${this.source} .analysis=${this.analysis}></playground-editor>
      </section>
      ${this.renderWire()} ${this.renderPreview()}`;
  }

  private renderWire(): TemplateResult {
    const { addresses, connectedTo } = this;
    return html`<section class="foot" aria-label="Wire">
      <div class="bar">
        <h2>Wire</h2>
        <form @submit=${this.toggleConnection}>
          <input
            aria-label="Your bot’s address"
            placeholder="Your bot: https://… or wss://…"
            inputmode="url"
            spellcheck="false"
            .value=${connectedTo ?? addresses.endpoint}
            ?readonly=${!!connectedTo}
            @keydown=${this.ignoreSecondEnter}
            @input=${(event: Event) => this.emit('addresses', { ...addresses, endpoint: valueOf(event) })}
          />
          <button class="button">${connectedTo ? 'Disconnect' : 'Connect'}</button>
        </form>
      </div>
      <playground-wire></playground-wire>
    </section>`;
  }

  private renderPreview(): TemplateResult {
    // A pre-chat form would hide the payload at each edit. Only a real bot has a use for it.
    const design = this.connectedTo ? this.design : { ...this.design, 'pre-chat': '' };
    return html`<section class="preview" aria-label="Preview">
      <div class="bar">
        <h2>Preview</h2>
        <button class="button" @click=${this.saveScript}>Save as script</button>
      </div>
      <playground-preview
        label="Preview"
        .guarded=${this.guarded}
        .session=${this.session}
        .settings=${attributesOf({ ...design, mode: 'inline' })}
        @restart=${() => this.wire?.clear()}
        @wire=${({ detail }: CustomEvent<WireEntry>) => this.wire?.add(detail)}
      ></playground-preview>
    </section>`;
  }
}
