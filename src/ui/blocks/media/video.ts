import { html, nothing } from 'lit';
import { keyed } from 'lit/directives/keyed.js';
import type { VideoBlock } from '../../../model/blocks.js';
import { define } from '../../element.js';
import { styled } from '../parts.js';
import { mediaLink } from './link.js';
import css from './media.css?inline';
import { PlayerElement } from './player.js';
import { boxStyle } from './size.js';

const camera =
  'M5 6h9a2 2 0 0 1 2 2v8a2 2 0 0 1-2 2H5a2 2 0 0 1-2-2V8a2 2 0 0 1 2-2m11 4.5L21 8v8l-5-2.5';

class VideoElement extends PlayerElement<VideoBlock> {
  override render(): unknown {
    const { block, view } = this;
    const title = block.title || view.t('video');
    if (!this.playable) return mediaLink(block.url, title, camera, view);
    const poster = block.preview && view.mayLoad(block.preview) ? block.preview : undefined;
    return html`<video
      class="medium video"
      controls
      playsinline
      preload="metadata"
      aria-label=${title}
      poster=${poster ?? nothing}
      src=${block.url}
      .style=${boxStyle(block, { ratio: 16 / 9 })}
      @play=${this.pauseOthers}
      @error=${this.fail}
    ></video>`;
  }
}
define('tessera-video', VideoElement);

export const renderVideo = styled<'video'>(css, (block, view) =>
  keyed(
    block.url,
    html`<tessera-video class="boxless" .block=${block} .view=${view}></tessera-video>`,
  ),
);
