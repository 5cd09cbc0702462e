import { html, nothing, type TemplateResult } from 'lit';
import type { Chat } from '../../conversation/chat.js';
import { avatar } from '../avatar.js';
import type { PanelContext } from '../panel-context.js';
import { icon, iconButton } from '../icon.js';
import { cross, more } from '../icons.js';

const loadMenu = (): Promise<typeof import('../menu/menu.js')> => import('../menu/menu.js');

export type MenuState = 'open' | 'confirm' | undefined;

export const headingOf = ({ agent }: Chat, { options, t }: PanelContext): string =>
  options.heading ?? agent?.name ?? t('heading');

export function renderHeader(
  chat: Chat,
  context: PanelContext,
  menu: MenuState,
  setMenu: (state?: MenuState) => void,
): TemplateResult {
  const { t, options, owner, chunks } = context;
  const { agent } = chat;
  const picture = agent?.avatar && context.mayLoad(agent.avatar) ? agent.avatar : options.avatar;
  const subheading = (options.heading && agent?.name) ?? options.subheading;
  return html`<div part="header" class="header">
    ${avatar(picture)}
    <div class="titles">
      <h2><bdi>${headingOf(chat, context)}</bdi></h2>
      <p><bdi>${subheading}</bdi></p>
    </div>
    <button
      class="icon-button options"
      aria-label=${t('options')}
      aria-expanded=${!!menu}
      @click=${() => setMenu(menu ? undefined : 'open')}
    >
      ${icon(more)}
    </button>
    ${menu && chunks.get(loadMenu)?.renderOptions(context, menu, setMenu)}
    ${options.inline ? nothing : iconButton(cross, t('closeChat'), owner.close)}
  </div>`;
}

/** The line above the composer. A notice goes before the state of the connection. */
export function renderStatus(
  chat: Chat,
  { t, store }: PanelContext,
  notice: string,
): TemplateResult {
  const { connection, fault, ended, started } = chat;
  const trouble = started && connection !== 'online' ? connection : undefined;
  const key =
    !notice && (ended ? 'chatClosed' : trouble === 'offline' ? trouble : (fault ?? trouble));
  const text = key ? t(key) : notice;
  const retry =
    key && key === fault
      ? html`<button @click=${() => store.dispatch({ type: 'retry' })}>${t('retry')}</button>`
      : nothing;
  return html`<div
    part="status"
    class="status ${key || ''}"
    role="status"
    data-connection=${connection}
  >
    ${text ? html`<p>${text} ${retry}</p>` : nothing}
  </div>`;
}
