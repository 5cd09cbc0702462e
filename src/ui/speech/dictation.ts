import { html, nothing, type PropertyValues } from 'lit';
import type { Chat } from '../../conversation/chat.js';
import { inputTypeOf } from '../composer/field.js';
import { microphone } from '../composer/microphone-icon.js';
import { define, LightElement } from '../element.js';
import { icon } from '../icon.js';
import type { PanelContext } from '../panel-context.js';
import type { Strings } from '../strings/en.js';
import { speechLanguage } from './language.js';
import { whenOutOfSight } from './out-of-sight.js';
import { recognitionClass, type Recognition } from './recognition.js';
import css from './speech.css?inline';

/** By the browser's error code. Any other means that its service cannot be used. */
const explanations: Record<string, keyof Strings> = {
  'not-allowed': 'microphoneRefused',
  'audio-capture': 'noMicrophone',
  'no-speech': 'nothingHeard',
};

/** No space goes where there is one, before punctuation, or in a script that has none between words. */
const needsSpace =
  /^[^\s\p{Ps}\p{scx=Han}\p{scx=Kana}\p{scx=Hira}\p{sc=Thai}][^\s\p{Po}\p{Pe}\p{scx=Han}\p{scx=Kana}\p{scx=Hira}\p{sc=Thai}]$/u;

function join(first: string, second: string): string {
  const [next = ''] = second;
  const last = [...first.slice(-2)].at(-1) ?? '';
  return needsSpace.test(last + next) ? `${first} ${second}` : first + second;
}

/** One press of the button, until the browser has given its last word. */
interface Listening {
  readonly recognition: Recognition;
  readonly listeners: AbortController;
  /** The draft on either side of where the words go. */
  readonly before: string;
  readonly after: string;
  /** The draft as it was last written from here. */
  draft: string;
  heard: string;
}

/** The composer's microphone button. It writes into the draft, at the caret, and never sends. */
class DictationElement extends LightElement {
  static override properties = {
    chat: { attribute: false },
    context: { attribute: false },
    pressed: { state: true },
  };

  declare chat: Chat;
  declare context: PanelContext;
  declare private pressed?: boolean;
  #listening?: Listening;

  get #field(): HTMLTextAreaElement | null | undefined {
    return this.closest('.composer')?.querySelector('textarea');
  }

  /** A secret is never spoken to the browser's service. */
  get #available(): boolean {
    const { input } = this.chat;
    return !!recognitionClass() && !input?.locked && !inputTypeOf(input);
  }

  override connectedCallback(): void {
    super.connectedCallback();
    this.classList.add('speech-box');
  }

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    this.#abort();
  }

  protected override willUpdate(changed: PropertyValues<this>): void {
    const { draft, conversationId } = this.context.store.chat;
    const replaced = (changed.get('chat') ?? this.chat).conversationId !== conversationId;
    // The visitor has typed or sent, and a late result would undo that.
    if (replaced || !this.#available || draft !== this.#listening?.draft) this.#abort();
  }

  protected override render(): unknown {
    if (!this.#available) return nothing;
    const { t } = this.context;
    this.context.adopt(css);
    return html`<button
      type="button"
      class="icon-button dictate"
      aria-label=${t('dictate')}
      title=${t('dictate')}
      aria-pressed=${!!this.pressed}
      @mousedown=${(event: Event) => event.preventDefault()}
      @click=${this.#toggle}
    >
      ${icon(microphone)}
    </button>`;
  }

  protected override updated(): void {
    const field = this.#field;
    if (!field || !this.#listening?.heard) return;
    const { before, heard, after } = this.#listening;
    const caret = join(before, heard).length;
    field.setSelectionRange(caret, caret);
    if (!after) field.scrollTop = field.scrollHeight;
  }

  #toggle({ currentTarget }: Event): void {
    if (!this.pressed) return this.#start(currentTarget as Element);
    this.pressed = false;
    this.#listening?.recognition.stop();
  }

  #start(button: Element): void {
    const { store, locale, notify } = this.context;
    const BrowserRecognition = recognitionClass();
    const field = this.#field;
    if (!BrowserRecognition || !field) return;
    this.#abort();
    const { draft } = store.chat;
    const recognition = new BrowserRecognition();
    const listeners = new AbortController();
    const before = draft.slice(0, field.selectionStart);
    const after = draft.slice(field.selectionEnd);
    const listening = (this.#listening = {
      recognition,
      listeners,
      before,
      after,
      draft,
      heard: '',
    });
    recognition.lang = speechLanguage(locale);
    recognition.interimResults = true;
    // Chrome on Android stops at the first pause anyway, and repeats its results if asked not to.
    recognition.continuous = !/Android/.test(navigator.userAgent);
    recognition.addEventListener(
      'result',
      ({ results }) => {
        const phrases = Array.from(results, (result) => result[0]?.transcript ?? '');
        this.#write(listening, phrases.reduce(join, '').trim());
      },
      listeners,
    );
    recognition.addEventListener('error', ({ error }) => this.#explain(error), listeners);
    recognition.addEventListener('end', () => this.#finish(listening), listeners);
    whenOutOfSight(button, () => this.#abort(), listeners.signal);
    notify('');
    this.pressed = true;
    recognition.start();
  }

  #write(listening: Listening, heard: string): void {
    const { before, after } = listening;
    // Selected text stays until a word has come to replace it.
    if (!heard && !listening.heard) return;
    listening.heard = heard;
    listening.draft = join(join(before, heard), after);
    this.context.store.dispatch({ type: 'draft', text: listening.draft });
  }

  #explain(code: string): void {
    const { t, notify } = this.context;
    if (code === 'aborted' || (code === 'no-speech' && this.#listening?.heard)) return;
    notify(t(explanations[code] ?? 'noSpeechService'));
  }

  /** Announced only after listening ends, or the microphone would pick up the screen reader. */
  #finish({ heard }: Listening): void {
    this.#abort();
    if (heard) this.context.announce(heard);
  }

  #abort(): void {
    this.#listening?.listeners.abort();
    this.#listening?.recognition.abort();
    this.#listening = undefined;
    this.pressed = false;
  }
}
define('tessera-dictation', DictationElement);
