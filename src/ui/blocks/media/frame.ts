import { html } from 'lit';
import type { FrameBlock } from '../../../model/blocks.js';
import { icon } from '../../icon.js';
import { sandboxedFrame } from '../frame.js';
import { line, withStyles } from '../common.js';
import { siteOf } from '../site.js';
import { page } from './file.js';
import { mediaLink } from './link.js';
import css from './media.css?inline';
import { boxStyle, ratioOf } from './size.js';

const expand = 'M14 5h5v5m0-5-6 6m-3 8H5v-5m0 5 6-6';

/** A page has no aspect ratio, so a height given without a width holds at any width. */
function frameStyle(block: FrameBlock): string {
  const { width, height = 0 } = block;
  return height > 0 && !ratioOf(block)
    ? `--_width:480px;--_ratio:auto;--_height:${Math.min(height, 480)}px`
    : boxStyle({ ...block, width: width || 480 }, { ratio: 3 / 2 });
}

export const renderFrame = withStyles<'frame'>(css, (block, context) => {
  const { url } = block;
  const title = block.title || siteOf(url);
  if (!context.mayLoad(url)) return mediaLink(url, block.title || context.t('open'), page, context);
  return html`<div class="frame" .style=${frameStyle(block)}>
    ${sandboxedFrame(url, title)}
    <button type="button" @click=${() => context.openViewer({ kind: 'page', url, title })}>
      <span class="visually-hidden">${context.t('enlarge')}</span>
      ${line('', title)}${icon(expand, 'flips')}
    </button>
  </div>`;
});
