import { html, nothing, type TemplateResult } from 'lit';
import type { Message } from '../../model/message.js';
import { avatar } from '../avatar.js';
import { renderButtons } from '../buttons.js';
import { LightElement } from '../element.js';
import type { PanelContext } from '../panel-context.js';
import { clockTime, dayName } from '../times.js';
import { isLong, loadFolding, withoutFolding } from './long-messages.js';
import { messageContext } from './message-context.js';

const loadReactions = (): Promise<typeof import('./reactions.js')> => import('./reactions.js');
const loadReplyTools = (): Promise<typeof import('./reply-tools.js')> => import('./reply-tools.js');
const loadQuestionTools = (): Promise<typeof import('./question-tools.js')> =>
  import('./question-tools.js');

/** Where a message stands among its neighbours. A run is one sender's messages in a row. */
export interface Placement {
  readonly startsDay: boolean;
  readonly startsRun: boolean;
  readonly endsRun: boolean;
  /** The visitor has said nothing since, so its reply buttons still work. */
  readonly current: boolean;
  readonly newest: boolean;
}

/** One message, with the day's divider, the sender and the time where its placement calls for them. */
export class MessageElement extends LightElement {
  static override properties = {
    message: { attribute: false },
    placement: { attribute: false },
    context: { attribute: false },
    pages: { state: true },
  };

  declare message: Message;
  declare placement: Placement;
  declare context: PanelContext;
  /** How much of a very long message the visitor has asked to see. */
  pages = 1;

  protected override render(): TemplateResult {
    const { context } = this;
    const folding = isLong(this.message) ? context.modules.get(loadFolding) : undefined;
    const pages = folding?.foldMessage(this.message, this.pages);
    const message = pages?.shown ?? withoutFolding(this.message);
    const { t, locale, options } = context;
    const { from, name, status } = message;
    const { startsDay, startsRun, current } = this.placement;
    const blocks = messageContext(message, current, context);
    const showsSender = startsRun && from === 'bot';
    // Never the name of whoever answers now, who may have joined after this was written.
    const author = from === 'visitor' ? t('you') : (name ?? options.heading ?? t('heading'));
    return html`${startsDay ? html`<p class="day unanchored">${dayName(message.time, locale)}</p>` : nothing}
      <div class="row ${from} ${startsRun ? 'opens' : ''} ${current ? 'current' : ''}">
        ${showsSender ? this.#renderAvatar() : nothing}
        <article
          part="message"
          class="message"
          tabindex="-1"
          aria-label=${author}
          aria-busy=${message.streaming ? 'true' : nothing}
          data-id=${message.id}
          data-from=${from}
          data-status=${status ?? nothing}
          ?data-secret=${message.sensitive}
        >
          ${showsSender && name ? html`<p class="meta" dir="auto" data-meta>${name}</p>` : nothing}
          ${message.blocks.map(blocks.block)}${message.reactions && context.modules.get(loadReactions)?.renderReactions(message, context)}
          ${pages?.folded ? folding?.renderShowMore(t, () => this.pages++) : nothing}
          ${renderButtons(message.buttons, blocks)}${this.#renderFault()}${this.#renderTools()}
        </article>
        ${this.#renderTime()}
      </div>`;
  }

  #renderAvatar(): TemplateResult {
    const { avatar: own, name } = this.message;
    return avatar(own && this.context.mayLoad(own) ? own : this.context.options.avatar, name);
  }

  #renderFault(): unknown {
    const { id, status, fault } = this.message;
    const { t, store } = this.context;
    const failed = status === 'failed';
    if (!failed && (status || !fault)) return nothing;
    const retry = (): void => store.dispatch({ type: 'retry', id });
    return html`<p class="fault" data-meta>
      ${failed ? t('failed') : ''} ${fault ? t(fault) : ''}
      ${failed || this.placement.newest ? html`<button @click=${retry}>${t('retry')}</button>` : nothing}
    </p>`;
  }

  #renderTools(): unknown {
    const { message, context } = this;
    if (message.status && context.store.chat.abilities.edit) {
      return context.modules.get(loadQuestionTools)?.renderQuestionTools(message, context);
    }
    if (!(message.generated || message.stopped || context.options.readAloud) || message.streaming)
      return nothing;
    return context.modules
      .get(loadReplyTools)
      ?.renderReplyTools(message, this.placement.newest, context);
  }

  #renderTime(): unknown {
    const { from, status, receipt, streaming, time } = this.message;
    const { t, locale } = this.context;
    if (!this.placement.endsRun || from === 'system' || streaming || status === 'failed') {
      return nothing;
    }
    const delivery = status ? ` · ${t(receipt ?? status)}` : '';
    return html`<p class="meta">${clockTime(time, locale)}${delivery}</p>`;
  }
}
