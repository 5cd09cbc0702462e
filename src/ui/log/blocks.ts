import { html } from 'lit';
import type { Block } from '../../model/blocks.js';
import type { Message } from '../../model/message.js';
import { renderers, type Entry } from '../blocks/table.js';
import type { Context } from '../context.js';
import type { View } from '../view.js';

/** The view that one message's blocks draw with. */
export function viewOf(message: Message, current: boolean, context: Context): View {
  const { chunks, t } = context;
  const view: View = { ...context, message, current, block: draw };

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
