import { html, type TemplateResult } from 'lit';

/** One family: a single path, stroked with round ends on a 24 px grid. */
export function icon(path: string, className = ''): TemplateResult {
  return html`<svg class="icon ${className}" viewBox="0 0 24 24" aria-hidden="true">
    <path d=${path} />
  </svg>`;
}

export function iconButton(
  path: string,
  label: string,
  click: (event: MouseEvent) => void,
  className = '',
): TemplateResult {
  return html`<button
    type="button"
    class="icon-button ${className}"
    aria-label=${label}
    title=${label}
    @click=${click}
  >
    ${icon(path)}
  </button>`;
}
