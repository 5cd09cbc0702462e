import { html } from 'lit';
import type { FileBlock } from '../../../model/blocks.js';
import { icon } from '../../icon.js';
import { formatBytes } from '../format.js';
import { line, withStyles } from '../common.js';
import css from './media.css?inline';

export const page = 'M14 3H7a2 2 0 0 0-2 2v14a2 2 0 0 0 2 2h10a2 2 0 0 0 2-2V8zv5h5M9 13h6m-6 4h4';
const download = 'M12 4v11m-5-4 5 5 5-5M5 20h14';

function typeOf({ name, mime = '' }: FileBlock): string | undefined {
  const match = /\.([a-z\d]{1,5})$/i.exec(name) ?? /\/(?:x-)?([a-z\d]{1,4})(?:[+;]|$)/i.exec(mime);
  return match?.[1]?.toUpperCase();
}

export const renderFile = withStyles<'file'>(css, (block, { t, locale, message }) => {
  const { url, name, bytes } = block;
  // Bots write 0 for a size that they do not know.
  const known = bytes !== undefined && (bytes > 0 || message.from === 'visitor');
  const size = known ? formatBytes(bytes, locale) : undefined;
  const details = [typeOf(block), size].filter(Boolean);
  // Browsers ignore `download` on another origin, where the new tab keeps the page in place.
  return html`<a
    class="file"
    href=${url}
    download=${name}
    target="_blank"
    rel="noopener noreferrer"
  >
    <span class="file-icon">${icon(page)}</span>
    <span class="file-text">
      <span class="visually-hidden">${t('download')}</span> ${line('file-name', name)}
      <span class="block-small"
        >${details.map((text, at) => html`${at ? ' · ' : ''}<bdi>${text}</bdi>`)}</span
      >
    </span>
    ${icon(download)}
  </a>`;
});
