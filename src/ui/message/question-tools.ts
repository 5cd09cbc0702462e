import { html, nothing } from 'lit';
import { limits } from '../../model/limits.js';
import { textOf, type Message } from '../../model/message.js';
import { isEditable, isUnderWay } from '../../model/replies.js';
import { fitHeight } from '../composer/auto-height.js';
import { define, LightElement } from '../element.js';
import { icon } from '../icon.js';
import type { PanelContext } from '../panel-context.js';
import css from './question-tools.css?inline';
import toolsCss from './reply-tools.css?inline';
import { renderVersions } from './versions.js';

const pencil = 'M4 20l1-5L16 4l4 4L9 19zM13 7l4 4';

/** Edit and the versions under a visitor's message, or the field that edits it. */
class QuestionTools extends LightElement {
  static override properties = {
    message: { attribute: false },
    context: { attribute: false },
    editing: { state: true },
    error: { state: true },
  };

  declare message: Message;
  declare context: PanelContext;
  declare private editing?: boolean;
  declare private error?: string;
  #listening?: AbortController;
  /** What had the focus when editing began. */
  #opener?: HTMLElement | null;

  get #field(): HTMLTextAreaElement | null {
    return this.querySelector('textarea');
  }

  /** An unsent edit is kept as a form's draft is. */
  get #draftKey(): string {
    return `${this.message.id}/edit`;
  }

  override connectedCallback(): void {
    super.connectedCallback();
    const { signal } = (this.#listening = new AbortController());
    this.closest('.panel-body')?.addEventListener(
      'keydown',
      (event) => this.#onPanelKey(event as KeyboardEvent),
      { signal },
    );
  }

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    this.#listening?.abort();
  }

  protected override firstUpdated(): void {
    const draft = this.context.formDrafts.get(this.#draftKey);
    // Later, since an update cannot begin inside another.
    if (draft) queueMicrotask(() => this.#showEditor(String(draft.text)));
  }

  protected override render(): unknown {
    const { message, context } = this;
    const { t, store } = context;
    if (this.editing) return this.#renderEditor();
    const edit = html`<button
      type="button"
      part="edit"
      class="icon-button edit"
      aria-label=${t('edit')}
      title=${t('edit')}
      @click=${this.#open}
    >
      ${icon(pencil)}
    </button>`;
    return html`${isEditable(message) && !store.chat.ended ? edit : nothing}
      <div class="reply-tools">${renderVersions(message, 'question', message, context)}</div>`;
  }

  #renderEditor(): unknown {
    const { t } = this.context;
    return html`<form class="editor" @submit=${this.#submit} @keydown=${this.#onKey}>
      <textarea
        rows="1"
        dir="auto"
        enterkeyhint="send"
        aria-label=${t('edit')}
        @input=${this.#onInput}
      ></textarea>
      <p class="fault" role="alert">${this.error}</p>
      <div class="pills">
        <button type="button" class="pill" @click=${this.#close}>${t('cancel')}</button>
        <button class="primary">${t('send')}</button>
      </div>
    </form>`;
  }

  /** Arrow Up in the composer's empty field edits the visitor's last message. */
  #onPanelKey(event: KeyboardEvent): void {
    const { key, shiftKey, altKey, ctrlKey, metaKey, isComposing } = event;
    const field = event.target as HTMLTextAreaElement;
    if (key !== 'ArrowUp' || shiftKey || altKey || ctrlKey || metaKey || isComposing) return;
    if (!field.matches('textarea.input') || field.value) return;
    const { messages, ended } = this.context.store.chat;
    if (ended || messages.findLast(isEditable)?.id !== this.message.id) return;
    event.preventDefault();
    this.#open(event);
  }

  #showEditor(text: string): HTMLTextAreaElement {
    this.editing = true;
    this.updateNow();
    const field = this.#field as HTMLTextAreaElement;
    field.value = text;
    this.#fitField();
    this.context.store.dispatch({ type: 'edit', id: this.message.id });
    return field;
  }

  #open({ target }: Event): void {
    this.#opener = (target as Element).closest<HTMLElement>('.input');
    const field = this.#field ?? this.#showEditor(textOf(this.message));
    field.focus({ preventScroll: true });
    this.context.bringIntoView(this.firstElementChild ?? field);
  }

  #close(): void {
    this.context.formDrafts.save(this.#draftKey);
    this.error = undefined;
    this.editing = false;
    this.updateNow();
    (this.#opener ?? this.querySelector<HTMLElement>('.edit'))?.focus();
  }

  #onInput(): void {
    this.error = undefined;
    this.#fitField();
    this.context.formDrafts.save(this.#draftKey, { text: this.#field?.value ?? '' });
  }

  #fitField(): void {
    if (this.#field && !CSS.supports('field-sizing:content')) fitHeight(this.#field);
  }

  #onKey(event: KeyboardEvent): void {
    // Safari ends a composition first, then sends its Enter with the key code 229.
    if (event.isComposing || event.keyCode === 229) return;
    if (event.key === 'Enter' && !event.shiftKey && event.target === this.#field)
      this.#submit(event);
    if (event.key !== 'Escape') return;
    // Or the panel would close too.
    event.preventDefault();
    this.#close();
  }

  /** The editor goes with its message, so words that the conversation did not take stay in it. */
  #submit(event: Event): void {
    event.preventDefault();
    const { t, store } = this.context;
    const text = this.#field?.value.trim() ?? '';
    const limit = limits.inputChars;
    if (!text) return;
    if (text === textOf(this.message)) return this.#close();
    if (text.length > limit) this.error = t('tooLong', { count: text.length, limit });
    else if (isUnderWay(store.chat.messages, store.chat.typing)) this.error = t('replyFirst');
    else {
      this.context.formDrafts.save(this.#draftKey);
      store.dispatch({ type: 'edit', id: this.message.id, text });
    }
  }
}
define('tessera-question-tools', QuestionTools);

export function renderQuestionTools(message: Message, context: PanelContext): unknown {
  context.adopt(toolsCss);
  context.adopt(css);
  return html`<tessera-question-tools
    class="question-tools"
    data-meta
    .message=${message}
    .context=${context}
  ></tessera-question-tools>`;
}
