import { html, type TemplateResult } from 'lit';
import { icon } from './icon.js';
import { bubble } from './icons.js';

/** A picture over an initial or the chat's mark, which shows when the picture is missing or broken. */
export function avatar(url: string | undefined, name?: string): TemplateResult {
  const [initial] = name?.trim().toUpperCase() ?? '';
  const picture = url ? `background-image:url(${CSS.escape(url)})` : '';
  return html`<span part="avatar" class="avatar" aria-hidden="true" data-initial=${initial ?? ''}
    >${initial ? '' : icon(bubble)}<i .style=${picture}></i
  ></span>`;
}
