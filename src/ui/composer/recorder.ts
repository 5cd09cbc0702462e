import { html, nothing } from 'lit';
import { iconButton } from '../icon.js';
import { cross, tick } from '../icons.js';
import type { ComposerHost } from './host.js';
import { microphone } from './microphone-icon.js';
import { canSend } from './sendable.js';

/** For when dictation has the microphone's icon. */
const waveform = 'M4 10v4m4-7v10m4-13v16m4-12v8m4-5v2';
const MOST_SECONDS = 300;
/** MP4 first, because every browser plays it. */
const formats = [
  { type: 'audio/mp4', name: 'voice-note.m4a' },
  { type: 'audio/webm', name: 'voice-note.webm' },
  { type: 'audio/ogg', name: 'voice-note.ogg' },
];

/** Records a voice note, and hands it over as a file to hear before sending. */
export class Recorder {
  /** Set from the request for the microphone until the recording ends. */
  #stop?: (keep: boolean) => void;
  #seconds = 0;

  constructor(
    private readonly host: ComposerHost,
    private readonly recorded: (file: File) => void,
  ) {}

  get active(): boolean {
    return !!this.#stop;
  }

  finish(): void {
    this.#stop?.(true);
  }

  renderButton(): unknown {
    const { t, options, store } = this.host.context;
    const { recordingTypes } = store.chat.abilities;
    const format =
      options.voice &&
      // Missing on plain http: pages.
      navigator.mediaDevices &&
      formats.find(
        (one) =>
          window.MediaRecorder?.isTypeSupported(one.type) &&
          (recordingTypes?.includes(one.type) ?? true) &&
          canSend(one, this.host.context),
      );
    if (!format) return nothing;
    const toggle = (): unknown => (this.active ? this.finish() : this.#record(format));
    return iconButton(
      this.active ? tick : options.dictation ? waveform : microphone,
      t(this.active ? 'finishRecording' : 'record'),
      toggle,
      this.active ? '' : 'record',
    );
  }

  renderBar(): unknown {
    if (!this.active) return nothing;
    const { t, locale } = this.host.context;
    const clock = new Date(this.#seconds * 1000).toLocaleTimeString(locale, {
      minute: '2-digit',
      second: '2-digit',
      timeZone: 'UTC',
    });
    return html`<div class="recording">
      ${t('recording')} <span role="timer">${clock}</span>
      ${iconButton(cross, t('cancel'), () => this.#stop?.(false))}
    </div>`;
  }

  async #record({ type, name }: (typeof formats)[number]): Promise<void> {
    const { t, notify, announce } = this.host.context;
    const stopAsking = (): void => this.#setStop(undefined);
    this.#seconds = 0;
    this.#setStop(stopAsking);
    const stream = await navigator.mediaDevices
      .getUserMedia({ audio: true })
      .catch(() => undefined);
    const release = (): void => stream?.getTracks().forEach((track) => track.stop());
    if (this.#stop !== stopAsking) return release();
    if (!stream) {
      notify(t('noMicrophone'));
      return stopAsking();
    }

    const recorder = new MediaRecorder(stream, { mimeType: type });
    const clock = setInterval(() => {
      // The microphone never stays on behind a closed panel or an ended chat.
      const shown = this.host.querySelector('.recording')?.getClientRects().length;
      if (++this.#seconds >= MOST_SECONDS || !shown) recorder.stop();
      this.host.requestUpdate();
    }, 1000);
    let keep = true;
    // Also comes when the microphone is unplugged.
    recorder.ondataavailable = ({ data }) => {
      clearInterval(clock);
      release();
      if (keep && data.size) this.recorded(new File([data], name, { type }));
      this.#setStop(undefined);
    };
    recorder.start();
    announce(t('recording'));
    this.#setStop((wanted) => {
      keep = wanted;
      recorder.stop();
    });
  }

  #setStop(stop: ((keep: boolean) => void) | undefined): void {
    this.#stop = stop;
    this.host.requestUpdate();
  }
}
