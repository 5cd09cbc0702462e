import { html, nothing, type TemplateResult } from 'lit';
import type { Button, Intent } from '../model/buttons.js';
import { icon } from './icon.js';
import { arrowOut, chevronRight, copy, tick } from './icons.js';
import type { MessageContext, RenderContext } from './render-context.js';

/** A button in the bot's menu belongs to no message. */
type ButtonContext = RenderContext & Partial<MessageContext>;

/** These tell a button that acts on the visitor's device from one that replies. */
const intentIcons: Partial<Record<Intent['kind'], string>> = {
  call: 'M4 4h5l2 5-3 2q2 3 5 5l2-3 5 2v5Q5 19 4 4',
  share: 'M5 13v7h14v-7m-7 2V4M8 8l4-4 4 4',
  location: 'm20 4-7 16-2-7-7-2z',
  copy,
};

/** Whether a button still does something. Links always do; replies only until answered. */
function isLive({ intent, lasting, once }: Button, context: ButtonContext): boolean {
  const lasts = lasting && !(once && context.message?.answered !== undefined);
  return lasts || context.current !== false || !('reply' in intent) || intent.kind === 'open';
}

function hrefOf(intent: Intent): string | undefined {
  if (intent.kind === 'call') return `tel:${intent.number.replace(/[^\d+*#,;]/g, '')}`;
  return intent.kind === 'open' && intent.target !== 'viewer' ? intent.url : undefined;
}

/** `className` picks the look, a pill by default. `content` stands in for the label. */
export function renderButton(
  button: Button,
  context: ButtonContext,
  className = 'pill',
  content?: unknown,
): TemplateResult {
  const { intent, image } = button;
  const { t, message } = context;
  const label = button.label || t(button.term ?? (intent.kind === 'reply' ? 'send' : intent.kind));
  const target = intent.kind === 'open' ? intent.target : undefined;
  const chosen = message?.answered === label;
  const mark = target
    ? target === 'viewer'
      ? chevronRight
      : arrowOut
    : chosen
      ? tick
      : intentIcons[intent.kind];
  const inside =
    content ??
    html`${image && context.mayLoad(image) ? html`<img src=${image} alt="" />` : nothing}<span
        dir="auto"
        >${label}</span
      >${mark ? icon(mark, target && 'flips') : nothing}`;
  const press = (event: MouseEvent): void => {
    // A quick bot can put its next button under the second click of a double click.
    if (event.detail < 2) context.press({ ...button, label }, message);
  };
  const href = hrefOf(intent);
  return href
    ? html`<a
        part="button"
        class=${className}
        href=${href}
        target=${target === 'tab' ? '_blank' : nothing}
        title=${target === 'tab' ? t('newTab') : nothing}
        rel="noopener noreferrer"
        @click=${press}
        >${inside}</a
      >`
    : html`<button
        part="button"
        type="button"
        class="${className} ${chosen ? 'chosen' : ''}"
        ?disabled=${!isLive(button, context)}
        @click=${press}
      >
        ${inside}
      </button>`;
}

export function renderButtons(
  buttons: readonly Button[] | undefined,
  context: ButtonContext,
): unknown {
  return buttons?.length
    ? html`<div class="pills">${buttons.map((button) => renderButton(button, context))}</div>`
    : nothing;
}
