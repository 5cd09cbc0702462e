import { html, type PropertyValues, type TemplateResult } from 'lit';
import { causeOf } from '../model/json.js';
import {
  attributesOf,
  defaultDesign,
  faultOfAddress,
  faultOfOptionalAddress,
  writeTag,
  type Design,
} from './design.js';
import { readFragment, saveDraft, savedDraft, writeFragment } from './link.js';
import { Panel, segments, valueOf } from './panel.js';
import type { Preview } from './preview.js';
import { read, type Reading } from './reading.js';
import { welcome } from './samples.js';
import type { WireEntry } from './tap.js';
import type { Scene, Screen } from './widget.js';
import type { WireLog } from './wire-log.js';

interface State {
  readonly tab: 'message' | 'design';
  readonly screen: Exclude<Screen, 'inline'>;
  readonly source: string;
  readonly reading: Reading;
  readonly design: Design;
  /** What is typed in the address field, whether or not it is connected. */
  readonly endpoint: string;
  readonly bot: Scene['bot'];
  /** An example from a link is `guarded`, and `blocked` once it has tried to load something. */
  readonly trust: 'own' | 'guarded' | 'blocked';
  /** On a narrow screen, the gallery is showing. */
  readonly browsing: boolean;
  readonly toast: string;
}

const typingPauseMs = 200;
const toastMs = 5000;

/** The page. It holds all the state; the panels show it and ask for changes. */
export class App extends Panel {
  static override properties = { state: { state: true } };
  state: State = {
    tab: 'message',
    screen: matchMedia('(width < 800px)').matches ? 'phone' : 'desktop',
    source: '',
    reading: read(''),
    design: defaultDesign,
    endpoint: '',
    bot: { payload: undefined },
    trust: 'own',
    browsing: false,
    toast: '',
  };
  #scene?: Scene;
  #typing?: number;
  #toasting?: number;
  #saving?: number;

  constructor() {
    super();
    addEventListener('hashchange', () => void this.followLink());
    void this.followLink().then((found) => found || this.pick(welcome));
  }

  private set(change: Partial<State>): void {
    this.state = { ...this.state, ...change };
  }

  private get wire(): WireLog | null {
    return this.querySelector('playground-wire');
  }

  private pick(source: string): void {
    // The gallery is about to close round the button that has focus.
    if (this.state.browsing) this.querySelector<HTMLElement>('.browse')?.focus();
    this.set({ source, browsing: false });
    this.reread();
  }

  private edit(source: string): void {
    this.set({ source });
    clearTimeout(this.#typing);
    this.#typing = window.setTimeout(() => this.reread(), typingPauseMs);
  }

  /** While the text is broken, the last good message stays in view. */
  private reread(): void {
    clearTimeout(this.#typing);
    const reading = read(this.state.source);
    const stay = reading.broken || 'endpoint' in this.state.bot;
    this.set({ reading, ...(!stay && { bot: { payload: reading.payload } }) });
  }

  private replay(): void {
    const { payload } = this.state.reading;
    const preview = this.querySelector<Preview>('playground-preview');
    if ('endpoint' in this.state.bot) preview?.receive(payload);
    else this.set({ bot: { payload } });
  }

  private connect(event: Event): void {
    event.preventDefault();
    const { bot, reading } = this.state;
    const endpoint = this.state.endpoint.trim();
    const fault = faultOfAddress(endpoint);
    if ('endpoint' in bot) this.set({ bot: { payload: reading.payload } });
    else if (fault) this.tell(fault);
    else this.set({ bot: { endpoint } });
  }

  /** Shows what this address holds, as it was last edited. False when it holds nothing. */
  private async followLink(): Promise<boolean> {
    clearTimeout(this.#saving);
    const draft = savedDraft();
    const example =
      draft ?? (await readFragment(location.hash).catch((error) => this.tell(causeOf(error))));
    if (!example) return false;
    const trust = draft?.guarded === false ? 'own' : 'guarded';
    this.set({ design: example.design, trust, bot: { payload: undefined } });
    this.pick(example.source);
    return true;
  }

  private async share(): Promise<void> {
    try {
      history.replaceState(history.state, '', await writeFragment(this.state));
      await this.copy(location.href, 'Link copied.', 'Copy the link from the address bar.');
    } catch (error) {
      this.tell(causeOf(error));
    }
  }

  private async copy(text: string, done: string, otherwise: string): Promise<void> {
    try {
      await navigator.clipboard.writeText(text);
      this.tell(done);
    } catch {
      this.tell(otherwise);
    }
  }

  private tell(toast: string): void {
    this.set({ toast });
    clearTimeout(this.#toasting);
    this.#toasting = window.setTimeout(() => this.set({ toast: '' }), toastMs);
  }

  protected override willUpdate(changed: PropertyValues<this>): void {
    const before = changed.get('state');
    const { source, design, bot, trust } = this.state;
    if (
      before &&
      (source !== before.source || design !== before.design || trust !== before.trust)
    ) {
      clearTimeout(this.#saving);
      const save = (): void => saveDraft({ source, design, guarded: trust !== 'own' });
      // Browsers limit how often history may be written.
      this.#saving = window.setTimeout(save, typingPauseMs);
    }
    if (design !== before?.design || bot !== before.bot) {
      this.#scene = { attributes: attributesOf(design), bot };
    }
  }

  protected override render(): TemplateResult {
    const { tab, toast } = this.state;
    const tabs = { message: 'Message', design: 'Design' };
    return html`<header class="bar">
        <h1>Tessera <span>Playground</span></h1>
        ${segments('Tool', tabs, tab, (tab) => this.set({ tab }))}
        <button class="button primary" @click=${this.share}>Share</button>
      </header>
      <main class=${tab}>
        ${this.renderMessage(tab !== 'message')} ${tab === 'design' ? this.renderDesign() : ''}
        ${this.renderStage()}
      </main>
      <div class="toast" role="status">${toast && html`<p>${toast}</p>`}</div>`;
  }

  /** Hidden rather than removed, to keep the undo history and the log. */
  private renderMessage(hidden: boolean): TemplateResult {
    const { source, reading, browsing, bot, endpoint } = this.state;
    const connected = 'endpoint' in bot;
    const pick = ({ detail }: CustomEvent<string>): void => this.pick(detail);
    const browse = (): void => this.set({ browsing: !browsing });
    return html`<playground-gallery
        class=${browsing ? 'open' : ''}
        ?hidden=${hidden}
        .source=${source}
        @pick=${pick}
      ></playground-gallery>
      <section class="work" aria-label="Editor" ?hidden=${hidden}>
        <div class="bar">
          <h2>Payload</h2>
          <button class="button browse" aria-expanded=${browsing} @click=${browse}>Examples</button>
          <button class="button" @click=${this.replay}>
            ${connected ? 'Show in chat' : 'Replay'}
          </button>
        </div>
        <playground-editor
          .source=${source}
          .reading=${reading}
          @edit=${({ detail }: CustomEvent<string>) => this.edit(detail)}
        ></playground-editor>
      </section>
      <section class="foot" aria-label="Wire" ?hidden=${hidden}>
        <div class="bar">
          <h2>Wire</h2>
          <form @submit=${this.connect}>
            <input
              aria-label="Your bot’s address"
              placeholder="Your bot: https://… or wss://…"
              inputmode="url"
              spellcheck="false"
              .value=${endpoint}
              ?readonly=${connected}
              @input=${(event: Event) => this.set({ endpoint: valueOf(event) })}
            />
            <button class="button">${connected ? 'Disconnect' : 'Connect'}</button>
          </form>
        </div>
        <playground-wire @pick=${pick}></playground-wire>
      </section>`;
  }

  private renderDesign(): TemplateResult {
    const { design, endpoint } = this.state;
    const tag = writeTag(design, endpoint);
    const fault = faultOfOptionalAddress(endpoint);
    const copy = (): unknown =>
      fault ? this.tell(fault) : this.copy(tag, 'Tag copied.', 'Select the tag and copy it.');
    return html`<section class="work" aria-label="Designer">
        <playground-designer
          .design=${design}
          .endpoint=${endpoint}
          @design=${({ detail }: CustomEvent<Design>) => this.set({ design: detail })}
          @endpoint=${({ detail }: CustomEvent<string>) => this.set({ endpoint: detail })}
        ></playground-designer>
      </section>
      <section class="foot" aria-label="Tag">
        <div class="bar">
          <h2>Paste this into your page</h2>
          <button class="button" @click=${copy}>Copy</button>
        </div>
        <pre class="tag" tabindex="0">${tag}</pre>
      </section>`;
  }

  private renderStage(): TemplateResult {
    const { tab, screen, trust } = this.state;
    const screens = { desktop: 'Desktop', phone: 'Phone' };
    const choose = (screen: State['screen']): void => this.set({ screen });
    return html`<section class="stage" aria-label="Preview">
      <div class="bar">
        <h2>Preview</h2>
        ${tab === 'design' ? segments('Screen', screens, screen, choose) : ''}
      </div>
      <p class="held" role="alert" ?hidden=${trust !== 'blocked'}>
        This shared example embeds a page, or media from another site.
        <button class="button" @click=${() => this.set({ trust: 'own' })}>Load it</button>
      </p>
      <playground-preview
        .screen=${tab === 'design' ? screen : 'inline'}
        .guarded=${trust !== 'own'}
        .scene=${this.#scene}
        @blocked=${() => this.set({ trust: 'blocked' })}
        @restart=${() => this.wire?.clear()}
        @wire=${({ detail }: CustomEvent<WireEntry>) => this.wire?.add(detail)}
      ></playground-preview>
    </section>`;
  }
}
