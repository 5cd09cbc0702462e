import { html } from 'lit';
import { icon } from '../../icon.js';
import { arrowOut } from '../../icons.js';
import type { MessageContext } from '../../render-context.js';
import { line } from '../common.js';
import { siteOf } from '../site.js';

/** Stands in for a medium that the owner does not let load, or that cannot be played here. */
export function mediaLink(
  url: string,
  title: string,
  path: string,
  { t }: MessageContext,
): unknown {
  return html`<a
    class="file"
    href=${url}
    target="_blank"
    rel="noopener noreferrer"
    title=${t('newTab')}
  >
    <span class="file-icon">${icon(path)}</span>
    <span class="file-text">${line('file-name', title)}${line('block-small', siteOf(url))}</span>
    ${icon(arrowOut, 'flips')}
  </a>`;
}
