import { html, nothing, type TemplateResult } from 'lit';
import type { Button, Intent } from '../model/buttons.js';
import type { Message } from '../model/message.js';
import type { Chunks } from './chunks.js';
import { loadMarks } from './extras/load.js';
import { icon } from './icon.js';
import { arrowOut, chevronRight, tick } from './icons.js';
import type { Surface } from './view.js';

/** A message's view, or the bare surface for buttons that belong to no message. */
type Place = Surface & {
  readonly message?: Message;
  readonly current?: boolean;
  readonly chunks?: Chunks;
};

/** Whether a button still does something. Links always do; replies only until answered. */
function isLive({ intent, lasting, once }: Button, place: Place): boolean {
  const lasts = lasting && !(once && place.message?.answered !== undefined);
  return lasts || place.current !== false || !('reply' in intent) || intent.kind === 'open';
}

function hrefOf(intent: Intent): string | undefined {
  if (intent.kind === 'call') return `tel:${intent.number.replace(/[^\d+*#,;]/g, '')}`;
  return intent.kind === 'open' && intent.target !== 'viewer' ? intent.url : undefined;
}

/** `className` picks the look, a pill by default. `content` stands in for the label. */
export function renderButton(
  button: Button,
  place: Place,
  className = 'pill',
  content?: unknown,
): TemplateResult {
  const { intent, image } = button;
  const { t, message } = place;
  const label = button.label || t(button.term ?? (intent.kind === 'reply' ? 'send' : intent.kind));
  const target = intent.kind === 'open' ? intent.target : undefined;
  const chosen = message?.answered === label;
  const mark = target
    ? target === 'viewer'
      ? chevronRight
      : arrowOut
    : chosen
      ? tick
      : intent.kind !== 'reply' && place.chunks?.get(loadMarks)?.intentIcons[intent.kind];
  const inside =
    content ??
    html`${image && place.mayLoad(image) ? html`<img src=${image} alt="" />` : nothing}<span
        dir="auto"
        >${label}</span
      >${mark ? icon(mark, target && 'flips') : nothing}`;
  const press = (event: MouseEvent): void => {
    // A quick bot can put its next button under the second click of a double click.
    if (event.detail < 2) place.press({ ...button, label }, message);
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
        ?disabled=${!isLive(button, place)}
        @click=${press}
      >
        ${inside}
      </button>`;
}

export function renderButtons(buttons: readonly Button[] | undefined, place: Place): unknown {
  return buttons?.length
    ? html`<div class="pills">${buttons.map((button) => renderButton(button, place))}</div>`
    : nothing;
}
