import { html, nothing, type TemplateResult } from 'lit';
import type { Chat } from '../../conversation/chat.js';
import type { InputRequest } from '../../model/events.js';
import { limits } from '../../model/limits.js';
import type { PanelContext } from '../panel-context.js';
import { icon, iconButton } from '../icon.js';
import { arrowUp } from '../icons.js';
import { Region } from '../region.js';
import type { Attachments } from './attachments.js';

const loadMenu = (): Promise<typeof import('../menu/menu.js')> => import('../menu/menu.js');
const loadAttachments = (): Promise<typeof import('./attachments.js')> =>
  import('./attachments.js');
const loadRequest = (): Promise<typeof import('./request.js')> => import('./request.js');
const loadFit = (): Promise<typeof import('./fit.js')> => import('./fit.js');
const square = 'M8 8h8v8H8zm2 2h4v4h-4zm2 2h0';

export type TextField = HTMLTextAreaElement | HTMLInputElement;

/** Where the visitor writes. */
export class Composer extends Region {
  chat!: Chat;
  context!: PanelContext;
  #attachments?: Attachments;
  /** Files that came before the code that takes them. */
  #early: File[] = [];
  #text = '';
  /** Why the text was not accepted. */
  #error = '';

  constructor() {
    super('composer-box');
  }

  get field(): TextField | null {
    return this.find('.input');
  }

  /** Ends uploads and any recording. */
  close(): void {
    this.#early = [];
    this.#attachments?.clear();
  }

  /** Takes dropped or pasted files, or says that it cannot. */
  attach(files: readonly File[]): void {
    if (!this.chat.abilities.upload) this.context.notify(this.context.t('noFiles'));
    else if (this.#attachments) this.#attachments.add(files);
    else this.#early.push(...files);
  }

  show(chat: Chat, context: PanelContext): void {
    const before = this.chat as Chat | undefined;
    const { draft, input, abilities, conversationId } = (this.chat = chat);
    const secret = input?.expects === 'secret';
    const renewed = before?.conversationId !== conversationId;
    this.context = context;
    if (renewed) this.close();
    if (renewed || before.input !== input) this.#error = '';
    // A secret never becomes the stored draft, and a draft never becomes a secret.
    if (renewed || before.draft !== draft || secret !== (before.input?.expects === 'secret')) {
      this.#text = secret ? '' : draft;
    }
    const module = abilities.upload && context.chunks.get(loadAttachments);
    if (module) this.#attachments ??= new module.Attachments(this, this.#early);
    this.update();
  }

  protected override render(): TemplateResult {
    const { context, chat } = this;
    const { t, chunks } = context;
    const { input = {}, menu, abilities } = chat;
    const attachments = abilities.upload ? this.#attachments : undefined;
    const count = this.#text.length;
    const limit = limits.inputChars;
    const error = count > limit ? t('tooLong', { count, limit }) : this.#error;
    const filled = !!this.#text.trim() || !!attachments?.ready;
    const writing =
      abilities.stop && (chat.typing || chat.messages.findLast(({ status }) => !status)?.streaming);

    return html`<form part="composer" class="composer" novalidate @submit=${this.#submit}>
      <p id="input-error" class="fault" role="alert">${error}</p>
      ${attachments?.renderTray()}
      <div class="field">
        ${menu?.buttons.length ? chunks.get(loadMenu)?.renderBotMenu(menu, context) : nothing}
        ${this.#renderField(input, !!error)} ${attachments?.renderButtons(!!input.locked)}
        ${
          writing && !filled
            ? iconButton(square, t('stop'), () => context.store.dispatch({ type: 'stop' }), 'send')
            : html`<button
                part="send"
                class="icon-button send"
                aria-label=${t('send')}
                ?disabled=${!filled || error || input.locked || attachments?.busy}
                @mousedown=${(event: Event) => event.preventDefault()}
              >
                ${icon(arrowUp)}
              </button>`
        }
      </div>
    </form>`;
  }

  #renderField(input: InputRequest, invalid: boolean): unknown {
    const { t, chunks } = this.context;
    const placeholder = input.placeholder ?? t(input.locked ? 'locked' : 'placeholder');
    const request = (input.expects ?? input.pattern) && chunks.get(loadRequest);
    if (request && request.needsInput(input)) {
      return request.renderInput(input, {
        placeholder,
        invalid,
        label: t('message'),
        typed: this.#typed,
      });
    }
    return html`<textarea
      part="input"
      class="input"
      rows="1"
      dir=${this.#text ? 'auto' : nothing}
      enterkeyhint="send"
      inputmode=${(request && request.keyboardFor(input)) || nothing}
      aria-label=${t('message')}
      aria-describedby="input-error"
      aria-invalid=${invalid}
      placeholder=${placeholder}
      ?disabled=${input.locked}
      @input=${this.#typed}
      @keydown=${this.#onKey}
      @paste=${this.#onPaste}
    ></textarea>`;
  }

  protected override updated(): void {
    const { field } = this;
    if (!field) return;
    // Writing the same value would end an input method's composition.
    if (field.value !== this.#text) field.value = this.#text;
    if (!CSS.supports('field-sizing:content')) this.context.chunks.get(loadFit)?.fit(field);
  }

  readonly #typed = (event: Event): void => this.#write((event.target as TextField).value);

  #write(text: string): void {
    this.#text = text;
    this.#error = '';
    this.context.notify('');
    if (this.chat.input?.expects !== 'secret') this.context.store.dispatch({ type: 'draft', text });
    this.requestUpdate();
  }

  #onKey(event: KeyboardEvent): void {
    // Safari ends a composition first, then sends its Enter with the key code 229.
    const composing = event.isComposing || event.keyCode === 229;
    if (event.key === 'Enter' && !event.shiftKey && !composing) this.#submit(event);
  }

  #onPaste(event: ClipboardEvent): void {
    const data = event.clipboardData;
    // Office programs put a picture of the text beside the text.
    if (!data?.files.length || (data.types.includes('text/html') && data.getData('text/plain')))
      return;
    event.preventDefault();
    this.attach([...data.files]);
  }

  #submit(event: Event): void {
    event.preventDefault();
    const { input = {} } = this.chat;
    const { t, chunks } = this.context;
    const secret = input.expects === 'secret';
    const text = secret ? this.#text : this.#text.trim();
    if (input.locked || text.length > limits.inputChars) return;
    if (this.#attachments?.busy) return this.#attachments.sendSoon();
    if (this.#attachments?.ready) {
      this.#attachments.send(text);
    } else if (!text) {
      return;
    } else if ((input.expects ?? input.pattern) && chunks.get(loadRequest)?.refuses(text, input)) {
      this.#error = input.error ?? t('invalid');
      return this.requestUpdate();
    } else {
      this.context.say({ kind: 'text', text });
    }
    this.#write('');
  }
}
