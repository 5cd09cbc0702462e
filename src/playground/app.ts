import { html, nothing, type PropertyValues, type TemplateResult } from 'lit';
import { causeOf } from '../model/json.js';
import { analyse, type Analysis } from './analysis.js';
import { defaultDesign, type Design } from './design.js';
import { copyText, PlaygroundElement, segments } from './element.js';
import {
  readFragment,
  restoreUnloadDraft,
  saveDraft,
  saveDraftOnUnload,
  savedDraft,
  writeFragment,
  type Draft,
  type Example,
} from './link.js';
import type { MessageView } from './message-view.js';
import { welcome } from './samples.js';
import type { Addresses } from './tag.js';

interface State extends Draft {
  readonly analysis: Analysis;
  /** While the text cannot be parsed, this stays that of the last text that could. */
  readonly payload: unknown;
  readonly toast: string;
}

const typingPauseMs = 200;
const toastMs = 6000;

/** A double click on a button counts once. On Connect, it would otherwise undo itself. */
function ignoreSecondClick(event: MouseEvent): void {
  if (event.detail < 2 || !(event.target as Element).closest('button')) return;
  event.preventDefault();
  event.stopPropagation();
}

/** The page. It holds what both tabs share, and keeps it in the address and the history entry. */
export class App extends PlaygroundElement {
  static override properties = { state: { state: true } };
  state: State = {
    tab: 'message',
    source: '',
    analysis: analyse(''),
    payload: undefined,
    design: defaultDesign,
    addresses: { endpoint: '', script: '' },
    guarded: false,
    toast: '',
  };
  /** What the link in the address bar holds. */
  #linked?: Example;
  #typingTimer?: number;
  #toastTimer?: number;
  #saveTimer?: number;

  constructor() {
    super();
    // A save that is still due must not land in the next history entry.
    addEventListener('popstate', () => clearTimeout(this.#saveTimer));
    addEventListener('hashchange', () => void this.followLink());
    // A reload may miss the last save. Until a save has been planned, there is nothing to keep.
    addEventListener(
      'pagehide',
      () => this.#saveTimer && saveDraftOnUnload(this.state, this.address()),
    );
    restoreUnloadDraft();
    this.addEventListener('click', ignoreSecondClick, true);
    void this.followLink().then((found) => found || this.pick(welcome));
  }

  private set(change: Partial<State>): void {
    this.state = { ...this.state, ...change };
  }

  private pick(source: string): void {
    clearTimeout(this.#typingTimer);
    const analysis = analyse(source);
    this.set({ source, analysis, ...(!analysis.isBroken && { payload: analysis.payload }) });
  }

  private edit(source: string): void {
    this.set({ source });
    clearTimeout(this.#typingTimer);
    this.#typingTimer = window.setTimeout(() => this.pick(source), typingPauseMs);
  }

  /** Shows this history entry's draft, or else its link. False when it has neither. */
  private async followLink(): Promise<boolean> {
    clearTimeout(this.#saveTimer);
    const example =
      savedDraft() ??
      (await readFragment(location.hash).catch((error) => this.toast(causeOf(error))));
    if (!example) return false;
    this.#linked = example;
    // A link has no addresses, and is guarded. A draft says for itself.
    this.set({ guarded: true, payload: undefined, ...example });
    this.pick(example.source);
    this.querySelector<MessageView>('playground-message')?.disconnect();
    return true;
  }

  private async share(): Promise<void> {
    try {
      const example = this.state;
      history.replaceState(history.state, '', await writeFragment(example));
      this.#linked = example;
      this.toast(
        (await copyText(location.href)) ? 'Link copied.' : 'Copy the link from the address bar.',
      );
    } catch (error) {
      this.toast(causeOf(error));
    }
  }

  private toast(toast: string): void {
    this.set({ toast });
    clearTimeout(this.#toastTimer);
    this.#toastTimer = window.setTimeout(() => this.set({ toast: '' }), toastMs);
  }

  /** Once edited, the example leaves the address bar, so that opening its link again shows the link. */
  private address(): string {
    const { source, design } = this.state;
    const isLinked = source === this.#linked?.source && design === this.#linked.design;
    return isLinked ? location.href : location.pathname + location.search;
  }

  protected override willUpdate(changed: PropertyValues<this>): void {
    const before = changed.get('state');
    const saved = ['source', 'design', 'tab', 'addresses', 'guarded'] as const;
    if (!before || saved.every((key) => before[key] === this.state[key])) return;
    // Browsers limit how often history may be written.
    clearTimeout(this.#saveTimer);
    this.#saveTimer = window.setTimeout(() => saveDraft(this.state, this.address()), typingPauseMs);
  }

  protected override render(): TemplateResult {
    const { tab, toast } = this.state;
    const tabs = { message: 'Message', design: 'Design' };
    return html`<header class="bar">
        <h1>Tessera <span>Playground</span></h1>
        ${segments('Tool', tabs, tab, (tab) => this.set({ tab }))}
        <button class="button primary" @click=${this.share}>Share</button>
      </header>
      <main
        @pick=${({ detail }: CustomEvent<string>) => this.pick(detail)}
        @edit=${({ detail }: CustomEvent<string>) => this.edit(detail)}
        @toast=${({ detail }: CustomEvent<string>) => this.toast(detail)}
        @design=${({ detail }: CustomEvent<Design>) => this.set({ design: detail })}
        @addresses=${({ detail }: CustomEvent<Addresses>) => this.set({ addresses: detail })}
        @trust=${() => this.set({ guarded: false })}
      >
        ${this.renderMessageTab()} ${tab === 'design' ? this.renderDesignTab() : nothing}
      </main>
      <div class="toast" role="status">${toast && html`<p>${toast}</p>`}</div>`;
  }

  /** Hidden rather than removed, to keep the conversation, the log and the undo history. */
  private renderMessageTab(): TemplateResult {
    const { tab, source, analysis, payload, design, addresses, guarded } = this.state;
    return html`<playground-message
      ?hidden=${tab !== 'message'}
      .source=${source}
      .analysis=${analysis}
      .payload=${payload}
      .design=${design}
      .addresses=${addresses}
      .guarded=${guarded}
    ></playground-message>`;
  }

  private renderDesignTab(): TemplateResult {
    const { payload, design, addresses, guarded } = this.state;
    return html`<playground-design
      .payload=${payload}
      .design=${design}
      .addresses=${addresses}
      .guarded=${guarded}
    ></playground-design>`;
  }
}
