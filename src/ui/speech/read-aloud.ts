import { html, nothing, type PropertyValues } from 'lit';
import { textOf, type Message } from '../../model/message.js';
import { define, LightElement } from '../element.js';
import { icon } from '../icon.js';
import type { PanelContext } from '../panel-context.js';
import { speechLanguage } from './language.js';
import { whenOutOfSight } from './out-of-sight.js';
import css from './speech.css?inline';
import { spokenText, utterancesOf } from './spoken-text.js';

const LONG_CHARS = 4000;
const speaker = 'M4 10v4h3l5 4V6l-5 4zm12-1a4 4 0 0 1 0 6m2.5-9a8 8 0 0 1 0 12';
const square = 'M7 7h10v10H7z';

/** The page has one voice, so a reply that starts ends the one before it. */
let reading: AbortController | undefined;

/** The button under a reply that reads it, and stops. */
class ReadAloudElement extends LightElement {
  static override properties = {
    message: { attribute: false },
    context: { attribute: false },
    playback: { state: true },
  };

  declare message: Message;
  declare context: PanelContext;
  /** Set while this reply is being read. */
  declare private playback?: AbortController;
  #connection?: AbortController;
  /** Chrome drops the events of an utterance that nothing refers to. */
  #utterance?: SpeechSynthesisUtterance;

  override connectedCallback(): void {
    super.connectedCallback();
    this.#connection = new AbortController();
    // Chrome lists its voices a moment after it is first asked.
    speechSynthesis.addEventListener('voiceschanged', () => this.requestUpdate(), this.#connection);
  }

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    this.#connection?.abort();
    this.playback?.abort();
  }

  protected override willUpdate(changed: PropertyValues<this>): void {
    const before = changed.get('message');
    if (this.playback && before && textOf(before) !== textOf(this.message)) this.playback.abort();
  }

  protected override render(): unknown {
    if (!speechSynthesis.getVoices().length) return nothing;
    const { t } = this.context;
    this.context.adopt(css);
    return html`<button
      type="button"
      class="icon-button"
      aria-label=${t('readAloud')}
      title=${t(this.playback ? 'stop' : 'readAloud')}
      aria-pressed=${!!this.playback}
      @click=${this.#toggle}
    >
      ${icon(this.playback ? square : speaker)}
    </button>`;
  }

  #toggle({ currentTarget }: Event): void {
    if (this.playback) return this.playback.abort();
    reading?.abort();
    const playback = (reading = this.playback = new AbortController());
    playback.signal.addEventListener('abort', () => {
      if (this.#utterance) speechSynthesis.cancel();
      this.playback = this.#utterance = undefined;
    });
    whenOutOfSight(currentTarget as Element, () => playback.abort(), playback.signal);
    this.#speak(utterancesOf(spokenText(textOf(this.message))), playback);
  }

  #speak(rest: string[], playback: AbortController): void {
    const { t, locale, notify } = this.context;
    const text = rest.shift();
    this.#utterance = undefined;
    if (!text) return playback.abort();
    const utterance = (this.#utterance = new SpeechSynthesisUtterance(text));
    const onError = ({ error }: SpeechSynthesisErrorEvent): void => {
      this.#utterance = undefined;
      playback.abort();
      // These two mean that the page has ended the speech itself.
      if (error !== 'canceled' && error !== 'interrupted')
        notify(t('noSpeechService'), { brief: true });
    };
    utterance.lang = speechLanguage(locale);
    utterance.addEventListener('end', () => this.#speak(rest, playback), playback);
    utterance.addEventListener('error', onError, playback);
    speechSynthesis.speak(utterance);
  }
}
define('tessera-read-aloud', ReadAloudElement);

export function renderReadAloud(message: Message, context: PanelContext): unknown {
  // A voice may be a service of the browser's maker, which must not hear a secret.
  if (!window.speechSynthesis || message.sensitive) return nothing;
  const text = textOf(message);
  // A long reply is taken to have words, which spares parsing it at each redraw.
  if (text.length < LONG_CHARS && !utterancesOf(spokenText(text)).length) return nothing;
  return html`<tessera-read-aloud
    class="speech-box"
    .message=${message}
    .context=${context}
  ></tessera-read-aloud>`;
}
