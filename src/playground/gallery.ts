import { html, type TemplateResult } from 'lit';
import { keyed } from 'lit/directives/keyed.js';
import { PlaygroundElement, segments, valueOf } from './element.js';
import { sampleGroups, type Sample } from './samples.js';

/** Every example, by dialect. Fires `pick` with the source of the one chosen. */
export class Gallery extends PlaygroundElement {
  static override properties = { source: {}, search: { state: true }, dialect: { state: true } };
  source = '';
  private search = '';
  private dialect = sampleGroups[0]?.name ?? '';

  protected override render(): TemplateResult {
    const words = this.search.toLowerCase().split(/\s+/).filter(Boolean);
    const names = Object.fromEntries(sampleGroups.map(({ name }) => [name, name]));
    const found = sampleGroups
      .filter(({ name }) => words.length || name === this.dialect)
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
      ${words.length ? '' : segments('Dialect', names, this.dialect, (name) => (this.dialect = name))}
      ${keyed(
        this.dialect,
        html`<div class="samples">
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
      @click=${() => this.emit('pick', source)}
    >
      ${title}
    </button>`;
  }
}
