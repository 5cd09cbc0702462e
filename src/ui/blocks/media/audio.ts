import { html } from 'lit';
import { keyed } from 'lit/directives/keyed.js';
import type { AudioBlock } from '../../../model/blocks.js';
import { define } from '../../element.js';
import { icon } from '../../icon.js';
import { formatClock } from '../format.js';
import { line, withStyles } from '../common.js';
import { mediaLink } from './link.js';
import css from './media.css?inline';
import { play, PlayerElement } from './player.js';

const pause = 'M8 6h2v12H8zm6 0h2v12h-2z';
const sound = 'M4 10v4m4-7v10m4-13v16m4-12v8m4-5v2';

/** Its own controls, because the browser's lose their slider in a column this narrow. */
class AudioElement extends PlayerElement<AudioBlock> {
  get #audio(): HTMLAudioElement | null {
    return this.querySelector('audio');
  }

  #redraw(): void {
    this.requestUpdate();
  }

  #toggle(): void {
    // A source that cannot play also fires `error`; a play cut short by a pause is no failure.
    if (this.#audio?.paused) this.#audio.play().catch(() => undefined);
    else this.#audio?.pause();
  }

  #seek(event: Event): void {
    const audio = this.#audio;
    if (audio)
      audio.currentTime = (audio.duration * (event.target as HTMLInputElement).valueAsNumber) / 100;
    this.requestUpdate();
  }

  override render(): unknown {
    const { t, locale } = this.context;
    const { url, title } = this.block;
    const name = title || t('audio');
    if (!this.playable) return mediaLink(url, name, sound, this.context);
    const { paused = true, currentTime = 0, duration = 0 } = this.#audio ?? {};
    // A browser's own recording does not state its length until it has been played through.
    const length = Number.isFinite(duration) ? duration : 0;
    const percent = length && (100 * currentTime) / length;
    const [elapsed, total] = [formatClock(currentTime, locale), formatClock(length, locale)];
    return html`<div class="audio" dir="ltr" role="group" aria-label=${name}>
      <audio
        preload="metadata"
        src=${url}
        @play=${this.pauseOthers}
        @playing=${this.#redraw}
        @waiting=${this.#redraw}
        @pause=${this.#redraw}
        @timeupdate=${this.#redraw}
        @durationchange=${this.#redraw}
        @error=${this.fail}
      ></audio>
      <button type="button" aria-label=${t(paused ? 'play' : 'pause')} @click=${this.#toggle}>
        ${icon(paused ? play : pause)}
      </button>
      <div class="file-text">
        ${line('file-name', title)}
        <div class="audio-track">
          <input
            type="range"
            step="any"
            aria-label=${name}
            aria-valuetext=${t('outOf', { count: elapsed, total })}
            ?disabled=${!length}
            .value=${String(percent)}
            .style=${`--_played:${percent}%`}
            @input=${this.#seek}
          />
          <span class="block-small">${paused && !currentTime ? total : elapsed}</span>
        </div>
      </div>
    </div>`;
  }
}
define('tessera-audio', AudioElement);

export const renderAudio = withStyles<'audio'>(css, (block, context) =>
  keyed(
    block.url,
    html`<tessera-audio class="boxless" .block=${block} .context=${context}></tessera-audio>`,
  ),
);
