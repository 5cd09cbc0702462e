import { html, type PropertyValues, type TemplateResult } from 'lit';
import { createCodeEditor, type CodeEditor } from './code.js';
import { Panel } from './panel.js';
import type { Mark, Reading } from './reading.js';
import { dialectName } from './samples.js';

const mostListed = 100;

/** The code, and under it what was made of it. Fires `edit` with the new source. */
export class Editor extends Panel {
  static override properties = { source: {}, reading: { attribute: false } };
  source = '';
  reading?: Reading;
  #code?: CodeEditor;

  protected override render(): TemplateResult {
    const { dialects = [], marks = [] } = this.reading ?? {};
    const verdict = `${marks.length || 'No'} problem${marks.length === 1 ? '' : 's'}`;
    return html`<div class="code"></div>
      <p class="verdict" role="status">
        ${dialects.map((id) => html`<span class="chip">${dialectName(id)}</span> `)}
        <span class=${marks.length ? 'bad' : 'good'}>${verdict}</span>
      </p>
      <ul class="problems" aria-label="Problems" ?hidden=${!marks.length}>
        ${marks.slice(0, mostListed).map((mark) => this.renderProblem(mark))}
      </ul>`;
  }

  private renderProblem(mark: Mark): TemplateResult {
    return html`<li>
      <button @click=${() => this.#code?.reveal(mark)}>
        <span class="place">${mark.line}:${mark.column}</span> <span>${mark.message}</span>
      </button>
    </li>`;
  }

  protected override updated(changed: PropertyValues<this>): void {
    this.#code ??= createCodeEditor(this.querySelector('.code') ?? this, (source) => {
      if (source !== this.source) this.ask('edit', source);
    });
    if (changed.has('source')) this.#code.write(this.source);
    if (changed.has('reading')) this.#code.mark(this.reading?.marks ?? []);
  }
}
