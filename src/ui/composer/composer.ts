import { html, nothing, type PropertyValues, type TemplateResult } from 'lit';
import type { Chat } from '../../conversation/chat.js';
import type { InputRequest } from '../../model/events.js';
import { limits } from '../../model/limits.js';
import { LightElement } from '../element.js';
import { icon, iconButton } from '../icon.js';
import { arrowUp } from '../icons.js';
import { markdown } from '../markdown/index.js';
import type { PanelContext } from '../panel-context.js';
import type { Attachments } from './attachments.js';
import { inputTypeOf, renderField } from './field.js';
import type { Tray } from './tray.js';

const loadAttachments = (): Promise<typeof import('./attachments.js')> =>
  import('./attachments.js');
const loadAnswerCheck = (): Promise<typeof import('./check-answer.js')> =>
  import('./check-answer.js');
const loadDictation = (): Promise<unknown> => import('../speech/dictation.js');
const loadAutoHeight = (): Promise<typeof import('./auto-height.js')> => import('./auto-height.js');
const loadMenus = (): Promise<unknown> => import('../menu/index.js');
const square = 'M8 8h8v8H8zm2 2h4v4h-4zm2 2h0';

/** What the visitor has done in a field that stood in for the composer while its code loaded. */
export interface FieldState {
  readonly text: string;
  readonly selectionStart?: number | null;
  readonly selectionEnd?: number | null;
  readonly focused?: boolean;
}

const isChecked = (input: InputRequest): boolean =>
  !!input.pattern || (!!input.expects && !inputTypeOf(input));

/** Where the visitor writes. Ordinary text is the store's draft. */
export class ComposerElement extends LightElement {
  static override properties = {
    chat: { attribute: false },
    context: { attribute: false },
    modulesVersion: { attribute: false },
    error: { state: true },
  };

  declare chat: Chat;
  declare context: PanelContext;
  /** Redraws when code that loads on first use has come. */
  declare modulesVersion: number;
  /** Why the text was not accepted. */
  declare private error?: string;

  /** A secret or a date. It never becomes the draft, which waits for the next ordinary field. */
  #answer = '';
  #attachments?: Attachments;
  /** Files that came before the code that takes them, and whether Enter was then pressed. */
  #early = { files: [] as File[], send: false };

  get #tray(): Tray | undefined {
    return this.#attachments?.tray;
  }

  get #field(): HTMLTextAreaElement | HTMLInputElement | null {
    return this.querySelector('.input');
  }

  get #text(): string {
    return inputTypeOf(this.chat.input) ? this.#answer : this.context.store.chat.draft;
  }

  override connectedCallback(): void {
    super.connectedCallback();
    this.requestUpdate();
  }

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    // An element that only moves within the page is back by then.
    queueMicrotask(() => this.isConnected || this.#closeTray());
  }

  /** Takes dropped or pasted files, or says that it cannot. */
  attach(files: readonly File[]): void {
    if (!this.chat.abilities.upload) this.context.notify(this.context.t('noFiles'));
    else if (this.#tray) this.#tray.add(files);
    else this.#early.files.push(...files);
  }

  /** Goes on from a stand-in field as if the visitor had typed here. Without text the draft stays. */
  restoreField({ text, selectionStart, selectionEnd, focused }: FieldState): void {
    if (text && inputTypeOf(this.chat.input) === 'date') {
      this.context.store.dispatch({ type: 'draft', text });
    } else if (text) this.#write(text);
    this.updateNow();
    const field = this.#field;
    if (focused) field?.focus({ preventScroll: true });
    if (!text || field?.value !== text) return;
    field.setSelectionRange(selectionStart ?? text.length, selectionEnd ?? text.length);
  }

  protected override willUpdate(changed: PropertyValues<this>): void {
    const { chat, context } = this;
    const before = changed.get('chat') ?? chat;
    const replaced = before.conversationId !== chat.conversationId;
    if (replaced) this.#closeTray();
    if (replaced || before.input !== chat.input) this.error = undefined;
    if (replaced || inputTypeOf(before.input) !== inputTypeOf(chat.input)) {
      this.#answer = '';
      this.#cancelSend();
    }
    // Fetched while the visitor types.
    if (chat.input && isChecked(chat.input)) context.modules.get(loadAnswerCheck);
    if (chat.abilities.upload && this.isConnected && !this.#attachments) this.#openTray();
  }

  #openTray(): void {
    const module = this.context.modules.get(loadAttachments);
    if (!module) return;
    const { files, send } = this.#early;
    const { tray } = (this.#attachments = new module.Attachments(this, () => this.#sendFiles()));
    if (files.length) tray.add(files.splice(0));
    if (send) tray.sendWhenUploaded();
  }

  protected override render(): TemplateResult {
    const { context } = this;
    const { input = {}, menu, abilities } = this.chat;
    const attachments = abilities.upload ? this.#attachments : undefined;
    const { disclaimer } = context.options;
    const count = this.#text.length;
    const limit = limits.inputChars;
    const error = count > limit ? context.t('tooLong', { count, limit }) : this.error;
    return html`<form part="composer" class="composer" novalidate @submit=${this.#submit}>
      <p id="input-error" class="fault" role="alert">${error}</p>
      ${attachments?.renderTray()}
      <div class="field">
        ${menu?.buttons.length && context.modules.get(loadMenus) ? html`<tessera-bot-menu .menu=${menu} .context=${context}></tessera-bot-menu>` : nothing}
        ${this.#renderField(input, !!error)} ${attachments?.renderButtons(!!input.locked)}
        <slot name="composer-actions"></slot>
        ${context.options.dictation && context.modules.get(loadDictation) ? html`<tessera-dictation .chat=${this.chat} .context=${context}></tessera-dictation>` : nothing}
        ${this.#renderSend(!!error || !!input.locked)}
      </div>
      ${disclaimer && html`<div part="disclaimer" class="meta" dir="auto">${markdown(disclaimer, context)}</div>`}
    </form>`;
  }

  #renderField(input: InputRequest, invalid: boolean): unknown {
    return renderField(input, {
      t: this.context.t,
      empty: !this.#text,
      invalid,
      onInput: (event) => this.#onInput(event),
      onKey: (event) => this.#onKey(event),
      onPaste: (event) => this.#onPaste(event),
    });
  }

  /** Send, or Stop while a reply is being written and the visitor has nothing to send. */
  #renderSend(blocked: boolean): TemplateResult {
    const { t, store } = this.context;
    const { abilities, typing, messages } = this.chat;
    const filled = !!this.#text.trim() || !!this.#tray?.hasUploads;
    if (
      !filled &&
      abilities.stop &&
      (typing || messages.findLast(({ status }) => !status)?.streaming)
    ) {
      return iconButton(square, t('stop'), () => store.dispatch({ type: 'stop' }), 'send');
    }
    return html`<button
      part="send"
      class="icon-button send"
      aria-label=${t('send')}
      ?disabled=${!filled || blocked || (this.#filesGoAlong && this.#filesPending)}
      @mousedown=${(event: Event) => event.preventDefault()}
    >
      ${icon(arrowUp)}
    </button>`;
  }

  protected override updated(): void {
    const field = this.#field;
    if (!field) return;
    // Writing the same value would end an input method's composition.
    if (field.value !== this.#text) field.value = this.#text;
    if (!CSS.supports('field-sizing:content'))
      this.context.modules.get(loadAutoHeight)?.fitHeight(field);
  }

  /** A secret or a date is never a caption: it goes alone, and the files wait in the tray. */
  get #filesGoAlong(): boolean {
    return !this.#answer;
  }

  /** Sending now would leave a file out. */
  get #filesPending(): boolean {
    return this.#attachments?.busy ?? this.#early.files.length > 0;
  }

  #closeTray(): void {
    this.#attachments?.close();
    this.#attachments = undefined;
    this.#early = { files: [], send: false };
  }

  #sendWhenUploaded(): void {
    this.#early.send = true;
    this.#tray?.sendWhenUploaded();
  }

  #cancelSend(): void {
    this.#early.send = false;
    this.#tray?.cancelSend();
  }

  #onInput({ target }: Event): void {
    this.#cancelSend();
    this.#write((target as HTMLInputElement).value);
  }

  #write(text: string): void {
    if (inputTypeOf(this.chat.input)) this.#answer = text;
    else this.context.store.dispatch({ type: 'draft', text });
    this.error = undefined;
    this.context.notify('');
    this.requestUpdate();
  }

  #onKey(event: KeyboardEvent): void {
    // Safari ends a composition first, then sends its Enter with the key code 229.
    const composing = event.isComposing || event.keyCode === 229;
    if (event.key === 'Enter' && !event.shiftKey && !composing) this.#submit(event);
  }

  #onPaste(event: ClipboardEvent): void {
    const data = event.clipboardData;
    if (!data?.files.length) return;
    // Office programs put a picture of the text beside the text.
    if (data.types.includes('text/html') && data.getData('text/plain')) return;
    event.preventDefault();
    this.attach([...data.files]);
  }

  #submit(event: Event): void {
    event.preventDefault();
    const { input = {} } = this.chat;
    const secret = input.expects === 'secret';
    const text = secret ? this.#text : this.#text.trim();
    if (input.locked || text.length > limits.inputChars) return;
    if (this.#filesGoAlong && this.#filesPending) return this.#sendWhenUploaded();
    if (this.#filesGoAlong && this.#tray?.hasUploads) return this.#sendFiles();
    if (!text) return;
    if (this.#accepts(text, input)) {
      this.context.say({ kind: 'text', text, ...(secret && { secret }) });
      this.#write('');
    } else {
      this.error = input.error ?? this.context.t('invalid');
    }
  }

  /** Without the code for checks the judging is left to the bot, so that nobody is trapped. */
  #accepts(text: string, input: InputRequest): boolean {
    const check = isChecked(input) ? this.context.modules.get(loadAnswerCheck) : undefined;
    return check?.isAcceptable(text, input) ?? true;
  }

  /** Sends each uploaded file as a message, with the draft as the last one's caption. */
  #sendFiles(): void {
    if (this.#filesPending) return;
    const { input } = this.chat;
    const files = this.#tray?.take() ?? [];
    const caption = inputTypeOf(input) ? '' : this.#text.trim();
    for (const file of files) {
      const text = (file === files.at(-1) && caption) || undefined;
      this.context.say({ kind: 'file', file, text, reply: input?.reply });
    }
    if (caption) this.#write('');
  }
}
