import { html, nothing, type TemplateResult } from 'lit';
import { textOf, type Message } from '../../model/message.js';
import { copyText } from '../clipboard.js';
import type { PanelContext } from '../panel-context.js';
import { icon, iconButton } from '../icon.js';
import { copy } from '../icons.js';
import css from './reply-tools.css?inline';

const again = 'M20 4v5h-5m4.5 0A8 8 0 1 0 20 13';
const thumb =
  'M8 10v10H4V10zm0 0 4-7c2 0 3 1.5 2.5 3.5L14 9h4.5a2 2 0 0 1 2 2.4l-1.4 7A2 2 0 0 1 17 20H8';

/** Copy, vote and regenerate, under a language model's reply. */
export function renderReplyTools(
  message: Message,
  newest: boolean,
  context: PanelContext,
): unknown {
  const { t, store, owner } = context;
  const text = textOf(message);
  // A bare question, such as whether a tool may run, is there to be answered and not rated.
  if (!text && message.buttons) return nothing;
  const copyReply = async (): Promise<void> => {
    if (await copyText(text)) context.notify(t('copied'), { brief: true });
  };
  const cast = (vote: Message['vote']): void => {
    store.dispatch({ type: 'vote', id: message.id, vote });
    owner.emit('feedback', { id: message.id, vote: vote ?? null });
  };
  const voteButton = (vote: 'up' | 'down'): TemplateResult =>
    html`<button
      class="icon-button vote-${vote}"
      aria-label=${t(vote === 'up' ? 'helpful' : 'unhelpful')}
      title=${t(vote === 'up' ? 'helpful' : 'unhelpful')}
      aria-pressed=${message.vote === vote}
      @click=${() => cast(message.vote === vote ? undefined : vote)}
    >
      ${icon(thumb)}
    </button>`;
  context.adopt(css);
  return html`<div class="reply-tools" data-meta>
    ${text ? iconButton(copy, t('copy'), () => void copyReply()) : nothing} ${voteButton('up')}
    ${voteButton('down')}
    ${
      newest && !message.fault && !store.chat.ended && store.chat.abilities.regenerate
        ? iconButton(again, t('regenerate'), () => store.dispatch({ type: 'regenerate' }))
        : nothing
    }
  </div>`;
}
