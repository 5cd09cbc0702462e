import { html, nothing } from 'lit';
import type { Message, Versions } from '../../model/message.js';
import { isUnderWay, placeAmong } from '../../model/replies.js';
import { icon } from '../icon.js';
import { chevronLeft, chevronRight } from '../icons.js';
import type { PanelContext } from '../panel-context.js';

/** How long the next version may take to show and still get the focus. */
const FOCUS_WAIT_MS = 5000;

/** Another version is another message, so the pressed arrow is replaced by that message's own. */
function focusWhenShown(pressed: HTMLElement, selector: string, context: PanelContext): void {
  const log = pressed.closest('.log');
  if (!log) return;
  const observer = new MutationObserver(() => {
    const arrow = log.querySelector<HTMLElement>(selector);
    if (!arrow) return;
    observer.disconnect();
    arrow.focus({ preventScroll: true });
    context.bringIntoView(arrow);
    context.announce(arrow.parentElement?.querySelector('span')?.textContent ?? '');
  });
  observer.observe(log, { subtree: true, childList: true });
  setTimeout(() => observer.disconnect(), FOCUS_WAIT_MS);
}

/** "2 of 3" between two arrows, for `shown`: a question, or a message of its answer. */
export function renderVersions(
  question: Message | undefined,
  of: keyof Versions,
  shown: Message,
  context: PanelContext,
): unknown {
  const { t, store } = context;
  const saved = question?.versions?.[of];
  const { index, count } = placeAmong(saved, shown.id);
  if (!question || count < 2 || store.chat.ended) return nothing;
  const arrow = (name: 'previous' | 'next', path: string, to: number): unknown => {
    const version = saved?.[to];
    const label = t(name === 'next' ? 'nextVersion' : 'previousVersion');
    const step = ({ currentTarget }: Event): void => {
      if (!version) return;
      const { messages, typing } = store.chat;
      if (isUnderWay(messages, typing)) return context.notify(t('replyFirst'), { brief: true });
      const places = version.map(({ id }) => `[data-id="${CSS.escape(id)}"]`).join();
      const asks = `[data-of="${CSS.escape(of === 'answer' ? question.id : '')}"]`;
      focusWhenShown(currentTarget as HTMLElement, `:is(${places}) ${asks} .${name}`, context);
      store.dispatch({ type: 'version', id: question.id, of, index: to });
    };
    // Not `disabled`, which would drop the focus at the first and the last version.
    return html`<button
      type="button"
      class="icon-button repeats ${name}"
      aria-label=${label}
      title=${label}
      aria-disabled=${!version}
      @click=${step}
    >
      ${icon(path, 'flips')}
    </button>`;
  };
  return html`<div class="versions" data-of=${of === 'answer' ? question.id : ''}>
    ${arrow('previous', chevronLeft, index - 1)}
    <span>${t('outOf', { count: index + 1, total: count })}</span>
    ${arrow('next', chevronRight, index + 1)}
  </div>`;
}
