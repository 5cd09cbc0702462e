import { html, type TemplateResult } from 'lit';
import { repeat } from 'lit/directives/repeat.js';
import { parseJson } from '../model/json.js';
import { PlaygroundElement } from './element.js';
import type { WireEntry } from './watch-wire.js';

const mostEntries = 500;
const senders = { in: 'Bot', out: 'Widget', note: 'Note' };

function pretty(text: string): string {
  const json = parseJson(text);
  return json && typeof json === 'object' ? JSON.stringify(json, null, 2) : text;
}

/** Every frame begins with its ids, which would fill the line. */
const brief = (text: string): string =>
  text.slice(0, 400).replace(/^\{("(id|conversationId)":"[^"]*",)+/, '{…');

/** What crossed the wire. Fires `pick` with a frame that the user wants in the editor. */
export class WireLog extends PlaygroundElement {
  static override properties = { entries: { state: true } };
  private entries: readonly WireEntry[] = [];
  #following = true;

  add(entry: WireEntry): void {
    this.entries = [...this.entries.slice(1 - mostEntries), entry];
  }

  clear(): void {
    this.entries = [];
  }

  protected override render(): TemplateResult {
    return html`<ol aria-label="Frames" tabindex="0" @scroll=${this.onScroll}>
      ${repeat(
        this.entries,
        (entry) => entry,
        (entry) => html`<li class=${entry.direction}>${this.renderEntry(entry)}</li>`,
      )}
    </ol>`;
  }

  private renderEntry({ direction, text }: WireEntry): TemplateResult {
    const label = html`<span class="sender">${senders[direction]}</span>`;
    if (direction === 'note') return html`<p>${label} <span>${text}</span></p>`;
    const edit = (): void => this.emit('pick', pretty(text));
    return html`<details>
      <summary>${label} <code>${brief(text)}</code></summary>
      <pre>${pretty(text)}</pre>
      ${direction === 'in' ? html`<button class="button" @click=${edit}>Open in the editor</button>` : ''}
    </details>`;
  }

  private onScroll(event: Event): void {
    const { scrollHeight, scrollTop, clientHeight } = event.target as Element;
    this.#following = scrollHeight - scrollTop - clientHeight < 8;
  }

  protected override updated(): void {
    const list = this.querySelector('ol');
    if (list && this.#following) list.scrollTop = list.scrollHeight;
  }
}
