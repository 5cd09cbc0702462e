import { html } from 'lit';
import type { Block, FormBlock, RatingBlock } from '../../../model/blocks.js';
import type { FormValues } from '../../../model/outgoing.js';
import { icon } from '../../icon.js';
import { tick } from '../../icons.js';
import type { PanelContext } from '../../panel-context.js';
import type { MessageContext } from '../../render-context.js';
import { BlockElement } from '../element.js';

/** The draft of a block that was answered while another in its message was still open. */
const ANSWERED = 'tessera:answered';

/** A block that is answered once. It stays open while the visitor sends other messages. */
export class AnswerElement<Asked extends FormBlock | RatingBlock> extends BlockElement<Asked> {
  #submitted = false;

  /** Whether it was submitted: here, in another tab or before a reload. */
  protected get sent(): boolean {
    return this.#submitted || this.context.message.answered === '' || ANSWERED in this.draft;
  }

  /** Sent, passed over for one of the message's buttons, or in a chat that has ended. */
  protected get closed(): boolean {
    const { message, ended } = this.context;
    // Help desks ask for a rating as they end the chat.
    const tooLate = ended && this.block.kind !== 'rating';
    return this.sent || tooLate || message.answered !== undefined;
  }

  #draftKeyOf(block: Block): string {
    const { id, blocks } = this.context.message;
    return `${id}/${blocks.indexOf(block)}`;
  }

  /** An answer that names its message closes every block in it, so only the last open one does. */
  get #isLastOpen(): boolean {
    const { message, formDrafts } = this.context;
    const isOpen = (block: Block): boolean =>
      (block.kind === 'form' || (block.kind === 'rating' && !block.score)) &&
      !formDrafts.get(this.#draftKeyOf(block))?.[ANSWERED];
    // An answer stays secret only if it names its sensitive message, so that one closes at once.
    return !!message.sensitive || !message.blocks.some((it) => it !== this.block && isOpen(it));
  }

  /** What the visitor had filled in before a reload. */
  protected get draft(): FormValues {
    return this.context.formDrafts.get(this.#draftKeyOf(this.block)) ?? {};
  }

  /** Without `values` the draft is dropped. A sensitive message never has one. */
  protected saveDraft(values?: FormValues): void {
    if (!this.context.message.sensitive)
      this.context.formDrafts.save(this.#draftKeyOf(this.block), values);
  }

  /**
   * `detail` goes into the page's event, unless the message is sensitive. An answer with secrets
   * shows as `masked`, and is never stored.
   */
  protected answer(values: FormValues, text: string, detail: object, masked?: string): void {
    if (this.closed) return;
    this.#submitted = true;
    // Drawn at once, so that focus has somewhere to go as the control that held it leaves.
    this.requestUpdate();
    this.updateNow();
    this.querySelector<HTMLElement>('.form-sent')?.focus({ preventScroll: true });
    const isLast = this.#isLastOpen;
    // An answer with secrets may be lost at a reload, and its form must then be open again.
    this.saveDraft(isLast || masked ? undefined : { [ANSWERED]: true });
    const { kind, reply } = this.block;
    const { message, owner } = this.context as MessageContext & Partial<PanelContext>;
    this.context.say(
      { kind: 'form', values, text, reply, ...(masked && { masked, sensitive: true }) },
      isLast ? message : undefined,
    );
    owner?.emit(kind, { id: message.id, ...(!message.sensitive && detail) });
  }

  /** "Answered", and not "Sent": the visitor's own message shows whether it was delivered. */
  protected renderSent(): unknown {
    return html`<span class="form-sent block-small" tabindex="-1"
      >${icon(tick)}${this.context.t('answered')}</span
    >`;
  }
}
