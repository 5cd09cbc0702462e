import { html, nothing } from 'lit';
import type { StepBlock } from '../../../model/blocks.js';
import { define } from '../../element.js';
import type { MessageContext } from '../../render-context.js';
import { BlockElement } from '../element.js';

/** A reply that was stopped or cut leaves its step running, with nothing more to come. */
export const isRunning = ({ state, call }: StepBlock, { message }: MessageContext): boolean =>
  state === 'running' && !!(message.streaming || call?.deadline);

/** Draws nothing. Whichever tab shows an overdue call gives it up, since its own tab may have gone. */
class CallDeadline extends BlockElement<StepBlock> {
  #timer?: number;

  override connectedCallback(): void {
    super.connectedCallback();
    this.requestUpdate();
  }

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    clearTimeout(this.#timer);
  }

  protected override updated(): void {
    const { id, call } = this.block;
    const { store, message } = this.context;
    const request = { type: 'call', id: message.id, step: id, update: { type: 'expire' } } as const;
    clearTimeout(this.#timer);
    if (!call?.deadline || !this.isConnected) return;
    this.#timer = window.setTimeout(
      () => store.dispatch(request),
      call.deadline - Date.now() + 100,
    );
  }
}
define('tessera-call-deadline', CallDeadline);

export function watchDeadline(block: StepBlock, context: MessageContext): unknown {
  if (!block.call?.deadline) return nothing;
  return html`<tessera-call-deadline
    hidden
    .block=${block}
    .context=${context}
  ></tessera-call-deadline>`;
}
