import { html, type TemplateResult } from 'lit';
import { keyed } from 'lit/directives/keyed.js';
import { Panel, segments, valueOf } from './panel.js';
import { shelves, type Sample } from './samples.js';

/** Every example, by dialect. Fires `pick` with the source of the one chosen. */
export class Gallery extends Panel {
  static override properties = { source: {}, search: { state: true }, shelf: { state: true } };
  source = '';
  private search = '';
  private shelf = shelves[0]?.name ?? '';

  protected override render(): TemplateResult {
    const words = this.search.toLowerCase().split(/\s+/).filter(Boolean);
    const names = Object.fromEntries(shelves.map(({ name }) => [name, name]));
    const found = shelves
      .filter(({ name }) => words.length || name === this.shelf)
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
        placeholder="Search all examples"
        aria-label="Search all examples"
        @input=${(event: Event) => (this.search = valueOf(event))}
      />
      ${words.length ? '' : segments('Dialect', names, this.shelf, (name) => (this.shelf = name))}
      ${keyed(
        this.shelf,
        html`<div class="shelves">
          ${found.map(
            ({ name, samples }) =>
              html`<h2>${name} <span class="count">${samples.length}</span></h2>
                ${samples.map((sample) => this.renderSample(sample))}`,
          )}
          ${found.length ? '' : html`<p class="empty">No example matches.</p>`}
        </div>`,
      )}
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
