import { html, type PropertyValues, type TemplateResult } from 'lit';
import { createCodeEditor, type CodeEditor } from './code.js';
import { PlaygroundElement } from './element.js';
import type { Mark, Analysis } from './analysis.js';
import { dialectName } from './samples.js';

const mostListed = 100;

/** The code, and under it what was made of it. Fires `edit` or `pick` with the new source. */
export class Editor extends PlaygroundElement {
  static override properties = { source: {}, analysis: { attribute: false } };
  source = '';
  analysis?: Analysis;
  #code?: CodeEditor;

  protected override render(): TemplateResult {
    const { dialects = [], marks = [], isLiteral, payload } = this.analysis ?? {};
    const convert = (): void => this.emit('pick', JSON.stringify(payload, null, 2));
    const verdict = `${marks.length || 'No'} problem${marks.length === 1 ? '' : 's'}`;
    return html`<div class="code"></div>
      <p class="verdict" role="status">
        ${dialects.map((id) => html`<span class="chip">${dialectName(id)}</span> `)}
        <span class=${marks.length ? 'bad' : 'good'}>${verdict}</span>
        ${isLiteral ? html`<button class="link" @click=${convert}>Rewrite as JSON</button>` : ''}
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
      if (source !== this.source) this.emit('edit', source);
    });
    if (changed.has('source')) this.#code.write(this.source);
    if (changed.has('analysis')) this.#code.mark(this.analysis?.marks ?? []);
  }
}
