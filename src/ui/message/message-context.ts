import { html, nothing } from 'lit';
import type { Block } from '../../model/blocks.js';
import type { Message } from '../../model/message.js';
import { safeUrl } from '../../model/url.js';
import { renderers, type Entry } from '../blocks/table.js';
import type { PanelContext } from '../panel-context.js';
import type { MessageContext } from '../render-context.js';
import { wordsOf } from '../words.js';

/** The context that one message's blocks are drawn with. */
export function messageContext(
  message: Message,
  current: boolean,
  panel: PanelContext,
): MessageContext {
  const context: MessageContext = {
    ...panel,
    message,
    current,
    ended: panel.store.chat.ended,
    block: (block) => renderBlock(block, context, panel),
  };
  return context;
}

function renderBlock(block: Block, context: MessageContext, panel: PanelContext): unknown {
  const { modules, owner } = panel;
  const entry = renderers[block.kind] as Entry<Block['kind']> | undefined;
  const render = entry && ('render' in entry ? entry.render : modules.get(entry.load));
  if (entry && 'load' in entry && !render) {
    const state = modules.stateOf(entry.load);
    return state === 'loading'
      ? html`<div class="bubble pending" aria-busy="true"></div>`
      : [renderWords(block, panel), state === 'failed' ? renderFailure(panel, true) : nothing];
  }
  try {
    if (render) return render(block, context);
  } catch (error) {
    // One damaged block must not blank the log.
    owner.report(error);
  }
  return renderFailure(panel, false);
}

/** What a block says, in place of the block. One that has an address links to it. */
function renderWords(block: Block, { t }: PanelContext): unknown {
  const words = wordsOf(block, t);
  const url = 'url' in block && typeof block.url === 'string' && safeUrl(block.url, 'link');
  const content = url
    ? html`<a href=${url} target="_blank" rel="noopener noreferrer">${words}</a>`
    : words;
  return words ? html`<div class="bubble fallback" dir="auto">${content}</div>` : nothing;
}

function renderFailure({ t, modules }: PanelContext, canRetry: boolean): unknown {
  const retry = html`<button @click=${() => modules.retry()}>${t('retry')}</button>`;
  return html`<div class="fault" data-meta>${t('loadFailed')} ${canRetry ? retry : nothing}</div>`;
}
