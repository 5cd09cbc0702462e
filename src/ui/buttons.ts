import { html, nothing, type TemplateResult } from 'lit';
import type { Button, Intent } from '../model/buttons.js';
import { icon } from './icon.js';
import { arrowOut, chevronRight, tick } from './icons.js';
import type { MessageContext, RenderContext } from './render-context.js';
import type { Translate } from './strings/translate.js';

/** A button in the bot's menu belongs to no message. */
type ButtonContext = RenderContext & Partial<MessageContext>;

/** Whether a button still works. One that sends nothing to the bot always does. */
function isLive({ intent, lasting, once }: Button, context: ButtonContext): boolean {
  if (intent.kind !== 'reply' && intent.kind !== 'location') return true;
  if (context.ended) return false;
  const lasts = lasting && !(once && context.message?.answered !== undefined);
  return lasts || context.current !== false;
}

/** The words on a button, in the visitor's language where the bot gave none. */
export function buttonLabel({ label, term, intent }: Button, t: Translate): string {
  return term ? t(term) : label || t(intent.kind === 'reply' ? 'send' : intent.kind);
}

/** A link that also tells the bot stays a link once the chat has ended, and tells it nothing. */
function intentOf({ intent }: Button, { ended }: ButtonContext): Intent {
  return ended && intent.kind === 'open' ? { ...intent, reply: undefined } : intent;
}

function hrefOf(intent: Intent): string | undefined {
  if (intent.kind === 'call') return `tel:${intent.number.replace(/[^\d+*#,;]/g, '')}`;
  return intent.kind === 'open' && intent.target !== 'viewer' ? intent.url : undefined;
}

const loadDeviceIntents = (): Promise<typeof import('./panel/device-intents.js')> =>
  import('./panel/device-intents.js');

function iconOf(intent: Intent, chosen: boolean, { modules }: ButtonContext): string | undefined {
  if (intent.kind === 'open') return intent.target === 'viewer' ? chevronRight : arrowOut;
  if (chosen) return tick;
  if (intent.kind === 'reply') return undefined;
  // An empty icon keeps its place until the code has loaded.
  return modules.get(loadDeviceIntents)?.intentIcons[intent.kind] ?? '';
}

/** `className` picks the look, a pill by default. `content` stands in for the label. */
export function renderButton(
  button: Button,
  context: ButtonContext,
  className = 'pill',
  content?: unknown,
): TemplateResult {
  const { image } = button;
  const intent = intentOf(button, context);
  const { t, message } = context;
  const label = buttonLabel(button, t);
  const target = intent.kind === 'open' ? intent.target : undefined;
  const chosen = message?.answered === label;
  const mark = iconOf(intent, chosen, context);
  const inside =
    content ??
    html`${image && context.mayLoad(image) ? html`<img src=${image} alt="" />` : nothing}<span
        dir="auto"
        >${label}</span
      >${mark === undefined ? nothing : icon(mark, target && 'flips')}`;
  const press = (): void => context.press({ ...button, label, intent }, message);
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

const loadKeyboard = (): Promise<typeof import('./blocks/keyboard.js')> =>
  import('./blocks/keyboard.js');

export function renderButtons(
  buttons: readonly Button[] | undefined,
  context: ButtonContext,
): unknown {
  if (!buttons?.length) return nothing;
  const draw = (button: Button): unknown => renderButton(button, context);
  if (buttons[0]?.startsRow) {
    const keyboard = context.modules.get(loadKeyboard);
    if (keyboard) return keyboard.renderKeyboard(buttons, draw, context);
    // Pills stand in only when the wait is long, since they would jump into their rows.
    if (context.modules.stateOf(loadKeyboard) === 'loading') return nothing;
  }
  return html`<div class="pills">${buttons.map(draw)}</div>`;
}
