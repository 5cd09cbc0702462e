import { html, nothing, type TemplateResult } from 'lit';
import type { Message } from '../../model/message.js';
import { avatar } from '../avatar.js';
import { renderButtons } from '../buttons.js';
import type { PanelContext } from '../panel-context.js';
import { messageContext } from './message-context.js';
import { clockTime, dayName, dayOf } from '../log/times.js';

const RUN_GAP_MS = 5 * 60_000;
const loadReplyTools = (): Promise<typeof import('./reply-tools.js')> => import('./reply-tools.js');

/** Where a message stands among its neighbours. */
export interface Standing {
  readonly newDay: boolean;
  readonly opensRun: boolean;
  readonly closesRun: boolean;
  readonly current: boolean;
  readonly newest: boolean;
}

function sameRun(earlier?: Message, later?: Message): boolean {
  return (
    !!earlier &&
    earlier.from === later?.from &&
    earlier.name === later.name &&
    Math.abs(later.time - earlier.time) < RUN_GAP_MS
  );
}

export function standingOf(
  message: Message,
  before: Message | undefined,
  after: Message | undefined,
  current: boolean,
): Standing {
  // A clock that runs behind gives no divider for a day already past.
  const newDay = !before || dayOf(message.time) > dayOf(before.time);
  const opensRun = newDay || !sameRun(before, message);
  return { newDay, opensRun, closesRun: !sameRun(message, after), current, newest: !after };
}

export function renderMessage(
  message: Message,
  standing: Standing,
  context: PanelContext,
): TemplateResult {
  const { t, locale, options, store } = context;
  const { from, name, status, time } = message;
  const { opensRun, closesRun } = standing;
  const view = messageContext(message, standing.current, context);
  const { agent } = store.chat;
  const picture = message.avatar && context.mayLoad(message.avatar) ? message.avatar : undefined;
  const author =
    from === 'visitor' ? t('you') : (name ?? agent?.name ?? options.heading ?? t('heading'));
  const state = status && status !== 'failed' && ` · ${t(message.receipt ?? status)}`;
  const reactions = Object.values(message.reactions ?? {}).join('');
  const tools = message.generated && !message.streaming && context.chunks.get(loadReplyTools);

  return html`${standing.newDay ? html`<p class="day unanchored">${dayName(time, locale)}</p>` : nothing}
    <div class="row ${from} ${opensRun ? 'opens' : ''}">
      ${opensRun && from === 'bot' ? avatar(picture ?? options.avatar, name) : nothing}
      <article
        part="message"
        class="message"
        tabindex="-1"
        aria-label=${author}
        aria-busy=${message.streaming ? 'true' : nothing}
        data-id=${message.id}
        data-from=${from}
        data-status=${status ?? nothing}
      >
        ${opensRun && from === 'bot' && name ? html`<p class="meta" dir="auto" data-meta>${name}</p>` : nothing}
        ${message.blocks.map(view.block)}
        ${reactions ? html`<span class="reactions" data-meta>${reactions}</span>` : nothing}
        ${renderButtons(message.buttons, view)} ${renderFault(message, standing, context)}
        ${tools ? tools.renderReplyTools(message, standing.newest, context) : nothing}
      </article>
      ${
        closesRun && from !== 'system' && !message.streaming && status !== 'failed'
          ? html`<p class="meta">${clockTime(time, locale)}${state || ''}</p>`
          : nothing
      }
    </div>`;
}

function renderFault(
  { id, status, fault }: Message,
  { newest }: Standing,
  { t, store }: PanelContext,
): unknown {
  const failed = status === 'failed';
  if (!failed && (status || !fault)) return nothing;
  return html`<p class="fault" data-meta>
    ${failed ? t('failed') : ''} ${fault ? t(fault) : ''}
    ${
      failed || newest
        ? html`<button @click=${() => store.dispatch({ type: 'retry', id })}>${t('retry')}</button>`
        : nothing
    }
  </p>`;
}
