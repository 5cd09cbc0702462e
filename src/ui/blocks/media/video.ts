import { html, nothing } from 'lit';
import { keyed } from 'lit/directives/keyed.js';
import type { VideoBlock } from '../../../model/blocks.js';
import { define } from '../../element.js';
import { icon } from '../../icon.js';
import { formatClock, labelled } from '../format.js';
import { line, withStyles } from '../common.js';
import { mediaLink } from './link.js';
import css from './media.css?inline';
import { play, PlayerElement } from './player.js';
import { boxStyle } from './size.js';

const camera =
  'M5 6h9a2 2 0 0 1 2 2v8a2 2 0 0 1-2 2H5a2 2 0 0 1-2-2V8a2 2 0 0 1 2-2m11 4.5L21 8v8l-5-2.5';

/** A poster until it is played, since the browser's controls would cover half of it. */
class VideoElement extends PlayerElement<VideoBlock> {
  static override properties = { started: { state: true }, known: { state: true } };

  started = false;
  known?: { readonly seconds: number; readonly ratio: number };

  #measured({ target }: Event): void {
    const { duration, videoWidth, videoHeight } = target as HTMLVideoElement;
    const seconds = Number.isFinite(duration) ? duration : 0;
    this.known = { seconds, ratio: videoWidth / videoHeight };
  }

  #start(): void {
    this.started = true;
    // Drawn at once: the video takes the focus only with its controls, and the button leaves.
    this.performUpdate();
    const video = this.querySelector('video');
    video?.focus({ preventScroll: true });
    // A source that cannot play also fires `error`.
    video?.play().catch(() => undefined);
  }

  #renderStart(title: string): unknown {
    const { t, locale } = this.context;
    const seconds = this.known?.seconds;
    return html`<button
        type="button"
        aria-label=${labelled(t('play'), title)}
        @click=${this.#start}
      >
        ${icon(play)}
      </button>
      ${seconds ? line('video-length', formatClock(seconds, locale)) : nothing}`;
  }

  override render(): unknown {
    const { block, context, started } = this;
    const title = block.title || context.t('video');
    if (!this.playable) return mediaLink(block.url, title, camera, context);
    const poster = block.preview && context.mayLoad(block.preview) ? block.preview : undefined;
    // The box takes the video's own shape only on a press, so nothing moves by itself.
    const ratio = (started && this.known?.ratio) || 16 / 9;
    return html`<div class="medium video" .style=${boxStyle(block, { ratio })}>
      <video
        ?controls=${started}
        playsinline
        preload="metadata"
        aria-label=${title}
        poster=${poster ?? nothing}
        src=${block.url}
        @loadedmetadata=${this.#measured}
        @play=${this.pauseOthers}
        @error=${this.fail}
      ></video>
      ${started ? nothing : this.#renderStart(title)}
    </div>`;
  }
}
define('tessera-video', VideoElement);

export const renderVideo = withStyles<'video'>(css, (block, context) =>
  keyed(
    block.url,
    html`<tessera-video class="boxless" .block=${block} .context=${context}></tessera-video>`,
  ),
);
