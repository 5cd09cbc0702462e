import { html, nothing, type TemplateResult } from 'lit';
import type { Chat } from '../../conversation/chat.js';
import type { Message } from '../../model/message.js';
import { avatar } from '../avatar.js';
import type { PanelContext } from '../panel-context.js';
import { iconButton } from '../icon.js';
import { arrowDown } from '../icons.js';
import { Region } from '../region.js';
import { renderMessage, standingOf } from '../message/message.js';
import { rowKeeper, type Row } from './rows.js';
import { Scroller } from './scroller.js';
import { clockTime } from './times.js';
import { MessageWindow } from './window.js';

/** How near an edge of the drawn messages the view comes before more are drawn. */
const REACH_PX = 500;
/** How far from the end the view is before a control leads back there. */
const AWAY_PX = 48;
/** More messages than this at once are a history, which opens at its end. */
const BURST = 3;

/** The scrolling list of messages. It keeps a bounded window of them in the DOM. */
export class Log extends Region {
  #chat!: Chat;
  #context!: PanelContext;
  readonly #list = document.createElement('div');
  readonly #drawRows = rowKeeper(this.#list);
  readonly #window = new MessageWindow();
  #scroller?: Scroller;
  /** The message that has just arrived, whose first line must stay in view. */
  #arrived?: string;
  /** The next update must put the view right at once, before a scroll event can misread it. */
  #unsettled = false;
  #away = false;
  #askedBefore?: Message;

  constructor() {
    super('log-box');
  }

  close(): void {
    this.#scroller?.stop();
  }

  /** Scrolls to a message, drawing it first if need be, and moves focus there. */
  reveal(id: string): void {
    const index = this.#chat.messages.findLastIndex((message) => message.id === id);
    if (index < 0 || !this.#scroller) return;
    this.#scroller.hold();
    this.#move(() => this.#window.include(index));
    const element = this.#elementOf(id);
    const { view } = this.#scroller;
    if (!element) return;
    view.scrollTop += element.getBoundingClientRect().top - view.getBoundingClientRect().top - 64;
    this.#scroller.hold();
    element.focus({ preventScroll: true });
    element.animate({ background: ['var(--_line)', 'var(--_line)', '#0000'] }, 1200);
  }

  show(chat: Chat, context: PanelContext): void {
    const before = (this.#chat as Chat | undefined)?.messages;
    const { messages } = (this.#chat = chat);
    this.#context = context;
    // A page's first Intl format takes 20 ms, which are better spent while waiting for the bot.
    if (!before) window.requestIdleCallback?.(() => clockTime(0, context.locale));
    const newest = messages.at(-1);
    const scroller = this.#scroller;
    if (scroller && before && newest?.id !== before.at(-1)?.id) {
      const fresh = messages.slice(before.length);
      if (!newest || fresh.some(({ status }) => status === 'sending' || status === 'sent')) {
        this.#toEnd();
      } else if (scroller.following && scroller.pin && this.#away && scroller.below > AWAY_PX) {
        // The visitor is still at the top of a tall reply.
        scroller.hold();
      } else if (scroller.following) {
        scroller.pin = undefined;
        this.#arrived = fresh.length > BURST || newest.streaming ? undefined : fresh[0]?.id;
      }
    }
    const { start } = this.#window;
    this.#window.sync(messages, scroller?.following ?? true);
    // Scrolling now spares the frame that a late scroll event would cost. And a page in and a page
    // out can leave the height the same, so that no observer fires.
    if (scroller) {
      this.#unsettled ||= scroller.following ? messages !== before : start !== this.#window.start;
    }
    this.update();
  }

  protected override render(): TemplateResult {
    const { t, options } = this.#context;
    const { messages, typing, abilities } = this.#chat;
    const { start, end } = this.#window;
    const empty = this.#chat.conversationId && !messages.length && !typing;
    // New messages are announced by the panel, once each, so the log itself keeps quiet.
    return html`<div
        part="log"
        class="log"
        role="log"
        aria-live="off"
        aria-label=${t('log')}
        tabindex="0"
        @keydown=${this.#onKey}
      >
        <div class="messages">
          ${
            start || abilities.earlier
              ? html`<button class="pill earlier unanchored" @click=${this.#earlier}>
                  ${t('earlier')}
                </button>`
              : nothing
          }
          ${this.#list}
          ${
            typing && end === messages.length
              ? html`<div part="typing" class="bubble typing" role="img" aria-label=${t('typing')}>
                  <i></i><i></i><i></i>
                </div>`
              : nothing
          }
        </div>
        ${empty ? html`<div class="empty">${avatar(options.avatar)}${t('empty')}</div>` : nothing}
      </div>
      ${this.#away ? iconButton(arrowDown, t('newest'), () => this.#jumpToEnd(), 'newest') : nothing}`;
  }

  #rows(): Row[] {
    const context = this.#context;
    const { messages, ended } = this.#chat;
    const { start, end } = this.#window;
    const lastAnswer = ended
      ? Infinity
      : messages.findLastIndex(
          (message, at) =>
            at < start || message.from === 'visitor' || message.answered !== undefined,
        );
    return messages.slice(start, end).map((message, offset) => {
      const at = start + offset;
      const [before, after] = [messages[at - 1], messages[at + 1]];
      const current = at > lastAnswer;
      return {
        key: message.id,
        inputs: [message, before?.id, after?.id, current, context, context.chunks.version],
        draw: () => renderMessage(message, standingOf(message, before, after, current), context),
      };
    });
  }

  protected override updated(): void {
    this.#drawRows(this.#rows());
    const view = this.element.firstElementChild as HTMLElement;
    this.#scroller ??= new Scroller(view, view.firstElementChild as Element, () => this.#moved());
    if (this.#arrived) this.#scroller.pin = this.#elementOf(this.#arrived);
    if (this.#unsettled) this.#scroller.settle();
    this.#arrived = undefined;
    this.#unsettled = false;
  }

  #moved(): void {
    const scroller = this.#scroller;
    if (!scroller) return;
    cancelAnimationFrame(this.#frame);
    const { below, view } = scroller;
    const more = this.#window.end < this.#chat.messages.length;
    if (more && scroller.following) return scroller.hold();
    if (this.#away !== (more || below > AWAY_PX)) {
      this.#away = !this.#away;
      this.requestUpdate();
    }
    if (more && below < REACH_PX) this.#later(() => this.#move(() => this.#window.later()));
    else if (view.scrollTop < (scroller.following ? 1 : REACH_PX)) {
      const canAsk = this.#chat.abilities.earlier && this.#askedBefore !== this.#chat.messages[0];
      if (this.#window.start || canAsk) this.#later(this.#earlier);
    }
  }

  #frame = 0;

  /** In the next frame, because resizing inside a resize observer is an error. */
  #later(action: () => void): void {
    this.#frame = requestAnimationFrame(action);
  }

  readonly #earlier = (): void => {
    if (this.#window.start) return this.#move(() => this.#window.earlier());
    this.#askedBefore = this.#chat.messages[0];
    this.#context.store.dispatch({ type: 'earlier' });
  };

  #onKey(event: KeyboardEvent): void {
    if (!(event.target as Element).matches('.log, .message') || !/^(Home|End)$/.test(event.key))
      return;
    event.preventDefault();
    if (event.key === 'End') this.#jumpToEnd();
    else this.reveal(this.#chat.messages[0]?.id ?? '');
    this.#scroller?.view.focus();
  }

  #jumpToEnd(): void {
    this.#toEnd();
    this.update();
  }

  #toEnd(): void {
    const scroller = this.#scroller;
    if (!scroller) return;
    if (!scroller.following) this.#window.toEnd();
    scroller.following = true;
    scroller.pin = undefined;
    this.#unsettled = true;
  }

  #move(change: () => void): void {
    change();
    this.#unsettled = true;
    this.update();
  }

  #elementOf(id: string): HTMLElement | null {
    return this.find(`[data-id="${CSS.escape(id)}"]`);
  }
}
