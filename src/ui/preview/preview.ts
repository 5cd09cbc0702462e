import { html, nothing, render } from 'lit';
import type { Button } from '../../model/buttons.js';
import type { Message } from '../../model/message.js';
import { avatar } from '../avatar.js';
import { renderButton } from '../buttons.js';
import { headingOf } from '../header/heading.js';
import { iconButton } from '../icon.js';
import { cross } from '../icons.js';
import { plainText } from '../markdown/index.js';
import { foldMessage } from '../message/fold.js';
import type { PanelContext } from '../panel-context.js';
import { wordsOf } from '../words.js';
import css from './preview.css?inline';

const MOST_CHARS = 300;
/** A screen reader reads only what changes in a live region that was already there. */
const ANNOUNCE_AFTER_MS = 200;

export interface PreviewActions {
  open(): void;
  press(button: Button): void;
  dismiss(): void;
}

export interface DrawnPreview {
  readonly element: HTMLElement;
  /** For when code that loads on first use has come. */
  redraw(): void;
}

function wordsIn(message: Message, { t }: PanelContext): string {
  const words = foldMessage(message).shown.blocks.map((block) => {
    if (block.kind !== 'text') return wordsOf(block, t);
    return block.literal ? block.text : plainText(block.text.slice(0, MOST_CHARS * 10));
  });
  const chars = [...words.join('\n').trim()];
  return chars.length > MOST_CHARS ? `${chars.slice(0, MOST_CHARS).join('')}…` : chars.join('');
}

/** A message as a card for beside the launcher: its sender, its first words and its buttons. */
export function drawPreview(
  message: Message,
  context: PanelContext,
  actions: PreviewActions,
): DrawnPreview {
  const { options, store, t } = context;
  const sender = message.name ?? headingOf(store.chat, context);
  const picture =
    message.avatar && context.mayLoad(message.avatar) ? message.avatar : options.avatar;
  const words = wordsIn(message, context);
  const buttonContext = { ...context, press: (button: Button) => actions.press(button) };
  const buttons = (): unknown =>
    message.buttons?.map((button) => renderButton(button, buttonContext));
  const onKey = ({ key }: KeyboardEvent): unknown => key === 'Escape' && actions.dismiss();
  const box = Object.assign(document.createElement('div'), {
    className: `theme preview-box ${options.theme}`,
    lang: options.locale,
    dir: options.rtl ? 'rtl' : 'ltr',
  });
  let announced = '';
  const redraw = (): unknown =>
    render(
      html`<section part="preview" class="preview" aria-label=${sender} @keydown=${onKey}>
          <button class="preview-message" @click=${() => actions.open()}>
            ${avatar(picture, message.name)}
            <bdi class="preview-sender">${sender}</bdi>
            <span class="preview-words" dir="auto">${words}</span>
          </button>
          ${message.buttons?.length ? html`<div class="pills">${buttons()}</div>` : nothing}
          ${iconButton(cross, t('dismiss'), () => actions.dismiss(), 'preview-dismiss')}
        </section>
        <p class="visually-hidden" role="status">${announced}</p>`,
      box,
    );
  context.adopt(css);
  redraw();
  setTimeout(() => {
    announced = `${sender}: ${words}`;
    redraw();
  }, ANNOUNCE_AFTER_MS);
  return { element: box, redraw };
}
