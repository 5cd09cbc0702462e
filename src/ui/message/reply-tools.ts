import { html, nothing, type TemplateResult } from 'lit';
import { textOf, type Message } from '../../model/message.js';
import { callsIn, isOpen } from '../../model/tool-calls.js';
import { copyText } from '../clipboard.js';
import type { PanelContext } from '../panel-context.js';
import { icon, iconButton } from '../icon.js';
import { copy } from '../icons.js';
import css from './reply-tools.css?inline';
import { renderVersions } from './versions.js';

const again = 'M20 4v5h-5m4.5 0A8 8 0 1 0 20 13';
const thumb =
  'M8 10v10H4V10zm0 0 4-7c2 0 3 1.5 2.5 3.5L14 9h4.5a2 2 0 0 1 2 2.4l-1.4 7A2 2 0 0 1 17 20H8';

const loadReadAloud = (): Promise<typeof import('../speech/read-aloud.js')> =>
  import('../speech/read-aloud.js');

function renderReadAloud(message: Message, context: PanelContext): unknown {
  if (!context.options.readAloud || message.from !== 'bot') return nothing;
  return context.modules.get(loadReadAloud)?.renderReadAloud(message, context) ?? nothing;
}

/** Copy, vote, regenerate and the other versions, under a language model's reply. */
export function renderReplyTools(
  message: Message,
  newest: boolean,
  context: PanelContext,
): unknown {
  const { t, store, owner } = context;
  const text = textOf(message);
  const readAloud = renderReadAloud(message, context);
  context.adopt(css);
  if (!message.generated && !message.stopped)
    return readAloud === nothing
      ? nothing
      : html`<div class="reply-tools" data-meta>${readAloud}</div>`;
  // A bare question, such as whether a tool may run, is there to be answered and not rated.
  if (!text && message.buttons) return nothing;
  const calls = message.stopped || message.fault ? [] : callsIn(message);
  // A server that is sent the results goes on in a message of its own, which has these tools.
  const goesOnBelow = calls.length > 0 && store.chat.abilities.exact && !newest;
  const isWaiting =
    newest &&
    calls.some((step) => isOpen(step) && (step.call.deadline ?? step.state === 'waiting'));
  if (goesOnBelow || isWaiting) return nothing;
  const question = message.replyTo ? context.find(message.replyTo) : undefined;
  const regenerate = (): void => store.dispatch({ type: 'regenerate' });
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
  return html`<div class="reply-tools" data-meta>
    ${message.stopped ? html`<span class="meta stopped">${t('stopped')}</span>` : nothing}
    ${text ? iconButton(copy, t('copy'), () => void copyReply()) : nothing} ${readAloud}
    ${message.generated && message.blocks.length ? [voteButton('up'), voteButton('down')] : nothing}
    ${
      newest && !message.fault && !store.chat.ended && store.chat.abilities.regenerate
        ? iconButton(again, t('regenerate'), regenerate)
        : nothing
    }
    ${renderVersions(question, 'answer', message, context)}
  </div>`;
}
