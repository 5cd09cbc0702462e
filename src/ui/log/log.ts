import { html, nothing, type PropertyValues, type TemplateResult } from 'lit';
import { guard } from 'lit/directives/guard.js';
import { repeat } from 'lit/directives/repeat.js';
import type { Chat } from '../../conversation/chat.js';
import type { Message } from '../../model/message.js';
import { avatar } from '../avatar.js';
import { LightElement } from '../element.js';
import { iconButton } from '../icon.js';
import { arrowDown } from '../icons.js';
import type { MessageElement } from '../message/message.js';
import type { PanelContext } from '../panel-context.js';
import { nextMidnight } from '../times.js';
import { MessageWindow } from './message-window.js';
import { placeMessages } from './placement.js';
import { ReplyTracker } from './reply-tracker.js';
import { Scroller } from './scroller.js';

/** How near an edge of the drawn messages the viewport comes before more are drawn. */
const PRELOAD_PX = 500;
/** How far from the end the viewport is before a button leads back there. */
const AWAY_PX = 48;

const controls = 'a, button, summary, input, textarea, select';

/** The scrolling list of messages. It keeps a bounded window of them in the DOM. */
export class LogElement extends LightElement {
  static override properties = {
    chat: { attribute: false },
    context: { attribute: false },
    modulesVersion: { attribute: false },
  };

  declare chat: Chat;
  declare context: PanelContext;
  /** Redraws the messages when the code of a block has come. */
  declare modulesVersion: number;

  readonly #window = new MessageWindow();
  #scroller?: Scroller;
  /** The id of the message whose first line must stay in view, once it is drawn. */
  #pinNext?: string;
  readonly #replies = new ReplyTracker();
  /** The next update must scroll at once, before a scroll event can pass for the reader's. */
  #mustSettle = false;
  /** The next update moves to the end because the visitor said something. */
  #jumped = false;
  #away = false;
  /** The oldest message at the last request for earlier ones. */
  #askedBefore?: Message;
  #pagingFrame = 0;
  #midnightTimer = 0;

  override connectedCallback(): void {
    super.connectedCallback();
    this.#scroller?.start();
    this.#redrawAtMidnight();
  }

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    this.#scroller?.stop();
    clearTimeout(this.#midnightTimer);
  }

  /** Scrolls to a message, drawing it first if need be, and moves focus there. */
  reveal(id: string): void {
    const index = this.chat.messages.findLastIndex((message) => message.id === id);
    const scroller = this.#scroller;
    if (index < 0 || !scroller) return;
    scroller.hold();
    this.#window.include(index);
    this.#redraw();
    const element = this.#elementOf(id);
    if (!element) return;
    scroller.holdAt(element);
    element.focus({ preventScroll: true });
    element.animate({ background: ['var(--_line)', 'var(--_line)', '#0000'] }, 1200);
  }

  /** Scrolls the least that shows an element, or its top if it is too tall, and stays there. */
  bringIntoView(element: Element): void {
    this.#scroller?.show(element);
  }

  /** The visitor has said something, perhaps unseen, so the next message is shown wherever they are. */
  expectReply(): void {
    this.#replies.expectReply();
  }

  protected override willUpdate(changed: PropertyValues<this>): void {
    const { messages } = this.chat;
    const before = changed.get('chat');
    const scroller = this.#scroller;
    if (before && scroller && messages.at(-1)?.id !== before.messages.at(-1)?.id) {
      this.#onNewMessages(before, scroller);
    }
    const { start } = this.#window;
    this.#window.sync(messages, scroller?.following ?? true);
    if (!before || !scroller) return;
    // Scrolling now spares the frame that a late scroll event would cost. And when one page is
    // added and another removed, the height can stay the same, so that no observer fires.
    this.#mustSettle ||= scroller.following
      ? messages !== before.messages
      : start !== this.#window.start;
  }

  /** Decides what stays in view: the end, the start of a reply, or what the visitor is busy with. */
  #onNewMessages(before: Chat, scroller: Scroller): void {
    const { kind, awaited, first } = this.#replies.arrive(before, this.chat);
    this.#jumped = awaited;
    if (awaited) this.#followEnd();
    if (kind === 'own' || !scroller.following) return;
    const focused = this.querySelector(`:is(${controls}):focus-visible`);
    if (focused && !awaited) scroller.pin = focused;
    else if (kind === 'history') scroller.follow();
    // The visitor is still at the top of a tall reply.
    else if (scroller.pin && this.#away && scroller.below > AWAY_PX) scroller.hold();
    else if (this.chat.messages.at(-1)?.streaming) scroller.follow();
    else if (kind === 'start' || !scroller.pin) this.#pinNext = first?.id;
  }

  protected override render(): TemplateResult {
    const { t, options } = this.context;
    const { conversationId, messages, typing, abilities } = this.chat;
    const { start, end } = this.#window;
    const empty = conversationId && !messages.length && !typing;
    // New messages are announced by the panel, once each, so the log itself keeps quiet.
    return html`<div
        part="log"
        class="log"
        role="log"
        aria-live="off"
        aria-label=${t('log')}
        tabindex="0"
        @keydown=${this.#onKey}
        @click=${this.#beforePress}
      >
        <div class="messages">
          ${start || abilities.earlier ? this.#renderEarlier() : nothing}${this.#renderMessages()}
          ${typing && end === messages.length ? this.#renderTyping() : nothing}
        </div>
        ${empty ? html`<div class="empty">${avatar(options.avatar)}${t('empty')}</div>` : nothing}
      </div>
      ${this.#away ? iconButton(arrowDown, t('newest'), () => this.#jumpToEnd(), 'newest') : nothing}`;
  }

  #renderEarlier(): TemplateResult {
    return html`<button class="pill earlier unanchored" @click=${this.#showEarlier}>
      ${this.context.t('earlier')}
    </button>`;
  }

  #renderTyping(): TemplateResult {
    return html`<div
      part="typing"
      class="bubble typing"
      role="img"
      aria-label=${this.context.t('typing')}
    >
      <i></i><i></i><i></i>
    </div>`;
  }

  #renderMessages(): unknown {
    const { chat, context } = this;
    // What a message's look depends on besides its own properties. "Today" ends at midnight.
    const shared = [
      context,
      this.modulesVersion,
      chat.ended,
      chat.abilities.regenerate,
      nextMidnight(Date.now()),
    ];
    return repeat(
      placeMessages(chat, this.#window.start, this.#window.end),
      ({ message }) => message.id,
      ({ message, placement }) =>
        guard(
          [message, ...(Object.values(placement) as boolean[]), ...shared],
          () =>
            html`<tessera-message
              class="message-box"
              .message=${message}
              .placement=${placement}
              .context=${context}
            ></tessera-message>`,
        ),
    );
  }

  protected override firstUpdated(): void {
    const viewport = this.firstElementChild as HTMLElement;
    this.#scroller = new Scroller(viewport, viewport.firstElementChild as Element, () =>
      this.#onMoved(),
    );
    this.#scroller.start();
    this.#pinNext = this.#replies.open(this.chat.messages)?.id;
  }

  protected override updated(): void {
    const scroller = this.#scroller;
    if (!scroller) return;
    for (const message of this.querySelectorAll<MessageElement>('.message-box'))
      message.updateNow();
    this.classList.toggle('loading', !!this.querySelector('.pending'));
    if (this.#pinNext) scroller.pin = this.#elementOf(this.#pinNext);
    if (this.#mustSettle) scroller.settle();
    // A pressed button that kept the focus as it scrolls away would be pressed again by Enter.
    if (this.#jumped && scroller.viewport.querySelector('button:focus')) {
      this.dispatchEvent(new Event('release-focus', { bubbles: true }));
    }
    this.#jumped = false;
    this.#pinNext = undefined;
    this.#mustSettle = false;
  }

  /** Shows or hides the way to the end, and draws more messages near an edge. */
  #onMoved(): void {
    const scroller = this.#scroller;
    if (!scroller) return;
    cancelAnimationFrame(this.#pagingFrame);
    const { below, viewport } = scroller;
    const hasLater = this.#window.end < this.chat.messages.length;
    if (hasLater && scroller.following) return scroller.hold();
    if (this.#away !== (hasLater || below > AWAY_PX)) {
      this.#away = !this.#away;
      queueMicrotask(() => this.requestUpdate());
    }
    // In the next frame, because resizing inside a resize observer is an error.
    if (hasLater && below < PRELOAD_PX) this.#pagingFrame = requestAnimationFrame(this.#showLater);
    else if (viewport.scrollTop < (scroller.following ? 1 : PRELOAD_PX)) {
      const canAsk = this.chat.abilities.earlier && this.#askedBefore !== this.chat.messages[0];
      if (this.#window.start || canAsk)
        this.#pagingFrame = requestAnimationFrame(this.#showEarlier);
    }
  }

  readonly #showLater = (): void => {
    this.#window.later();
    this.#redraw();
  };

  readonly #showEarlier = (): void => {
    if (this.#window.start) {
      this.#window.earlier();
      return this.#redraw();
    }
    this.#askedBefore = this.chat.messages[0];
    this.context.store.dispatch({ type: 'earlier' });
  };

  /** What a press unfolds or marks appears where the visitor is looking, and not at the end. */
  readonly #beforePress = {
    capture: true,
    handleEvent: ({ target }: Event): void => {
      if ((target as Element).closest('button, summary')) this.#scroller?.holdBriefly();
    },
  };

  #onKey(event: KeyboardEvent): void {
    const { key, target } = event;
    if ((key !== 'Home' && key !== 'End') || !(target as Element).matches('.log, .message')) return;
    event.preventDefault();
    if (key === 'End') this.#jumpToEnd();
    else this.reveal(this.chat.messages[0]?.id ?? '');
    this.#scroller?.viewport.focus();
  }

  #jumpToEnd(): void {
    this.#followEnd();
    this.#redraw();
  }

  #followEnd(): void {
    if (!this.#window.isAtEnd) this.#window.toEnd();
    this.#scroller?.follow();
    this.#mustSettle = true;
  }

  #redraw(): void {
    this.#mustSettle = true;
    this.requestUpdate();
    this.updateNow();
  }

  #redrawAtMidnight(): void {
    this.requestUpdate();
    this.#midnightTimer = window.setTimeout(
      () => this.#redrawAtMidnight(),
      nextMidnight(Date.now()) - Date.now(),
    );
  }

  #elementOf(id: string): HTMLElement | null {
    return this.querySelector(`[data-id="${CSS.escape(id)}"]`);
  }
}
