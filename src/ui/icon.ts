import { html, type TemplateResult } from 'lit';

/** One family: a single path, stroked with round ends on a 24 px grid. */
export function icon(path: string, className = ''): TemplateResult {
  return html`<svg class="icon ${className}" viewBox="0 0 24 24" aria-hidden="true">
    <path d=${path} />
  </svg>`;
}
