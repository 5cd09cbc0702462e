import { html, type TemplateResult } from 'lit';
import { Panel, valueOf } from './panel.js';
import { shelves, type Sample } from './samples.js';

/** Every example, by dialect. Fires `pick` with the source of the one chosen. */
export class Gallery extends Panel {
  static override properties = { source: {}, search: { state: true } };
  source = '';
  private search = '';

  protected override render(): TemplateResult {
    const words = this.search.toLowerCase().split(/\s+/).filter(Boolean);
    const found = shelves
      .map(({ name, samples }) => ({
        name,
        samples: samples.filter(({ title, source }) =>
          words.every((word) => `${name} ${title} ${source}`.toLowerCase().includes(word)),
        ),
      }))
      .filter(({ samples }) => samples.length);
    return html`<nav aria-label="Examples">
      <input
        type="search"
        placeholder="Search examples"
        aria-label="Search examples"
        @input=${(event: Event) => (this.search = valueOf(event))}
      />
      <div class="shelves">
        ${found.map(
          ({ name, samples }, at) =>
            html`<details .open=${words.length > 0 || at === 0}>
              <summary>${name} <span class="count">${samples.length}</span></summary>
              ${samples.map((sample) => this.renderSample(sample))}
            </details>`,
        )}
        ${found.length ? '' : html`<p class="empty">No example matches.</p>`}
      </div>
    </nav>`;
  }

  private renderSample({ title, source }: Sample): TemplateResult {
    return html`<button
      aria-current=${source === this.source}
      @click=${() => this.ask('pick', source)}
    >
      ${title}
    </button>`;
  }
}
