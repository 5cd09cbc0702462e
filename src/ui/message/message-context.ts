import { html } from 'lit';
import type { Block } from '../../model/blocks.js';
import type { Message } from '../../model/message.js';
import { renderers, type Entry } from '../blocks/table.js';
import type { PanelContext } from '../panel-context.js';
import type { MessageContext } from '../render-context.js';

/** The view that one message's blocks draw with. */
export function messageContext(
  message: Message,
  current: boolean,
  context: PanelContext,
): MessageContext {
  const { chunks, t } = context;
  const view: MessageContext = {
    ...context,
    message,
    current,
    ended: context.store.chat.ended,
    block: draw,
  };

  function draw(block: Block): unknown {
    const entry = renderers[block.kind] as Entry<Block['kind']> | undefined;
    const render = entry && ('render' in entry ? entry.render : chunks.get(entry.load));
    if (entry && 'load' in entry && !render && !chunks.gaveUp(entry.load)) {
      return html`<div class="bubble pending" aria-busy="true"></div>`;
    }
    try {
      if (render) return render(block, view);
    } catch (error) {
      // One damaged block must not blank the log.
      context.owner.report(error);
    }
    return html`<div class="fault">
      ${t('loadFailed')} <button @click=${() => chunks.retry()}>${t('retry')}</button>
    </div>`;
  }
  return view;
}
