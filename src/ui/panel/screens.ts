import { html, nothing, type TemplateResult } from 'lit';
import type { Chat } from '../../conversation/chat.js';
import type { FormBlock } from '../../model/blocks.js';
import type { PanelContext } from '../panel-context.js';

/** What a screen is drawn from. */
interface ScreenState {
  readonly chat: Chat;
  readonly context: PanelContext;
  /** The line that `context.notify` asked for. */
  readonly notice: string;
}

const loadPreChat = (): Promise<typeof import('../pre-chat/pre-chat.js')> =>
  import('../pre-chat/pre-chat.js');

export function renderPreChatScreen(form: FormBlock | true, context: PanelContext): unknown {
  const { modules, t } = context;
  const preChat = modules.get(loadPreChat);
  if (preChat) return preChat.renderPreChat(form, context);
  if (modules.stateOf(loadPreChat) !== 'failed') return nothing;
  return html`<div class="status" role="status">
    <p>${t('loadFailed')} <button @click=${() => modules.retry()}>${t('retry')}</button></p>
  </div>`;
}

export function renderConversation(state: ScreenState): TemplateResult {
  const { chat, context } = state;
  const { t, store, modules } = context;
  const startOver = (): void => {
    store.dispatch({ type: 'reset', keepVisitor: true });
    store.dispatch({ type: 'draft', text: chat.draft });
  };
  const footer = chat.ended
    ? html`<button class="primary ended" @click=${startOver}>${t('startOver')}</button>`
    : html`<tessera-composer
        class="composer-box"
        .chat=${chat}
        .context=${context}
        .modulesVersion=${modules.version}
      ></tessera-composer>`;
  return html`<tessera-log
      class="log-box"
      .chat=${chat}
      .context=${context}
      .modulesVersion=${modules.version}
    ></tessera-log>
    ${renderStatus(state)}${context.owner.messenger?.renderFooter(footer) ?? footer}`;
}

/** Of all that could be said about the conversation's state, what matters most. */
function statusOf({
  connection,
  fault,
  ended,
  started,
}: Chat): NonNullable<Chat['fault']> | 'chatClosed' | 'offline' | 'connecting' | undefined {
  if (ended) return 'chatClosed';
  if (started && connection === 'offline') return connection;
  return fault ?? (started && connection === 'connecting' ? connection : undefined);
}

/** The line above the composer. A notice goes before the state of the connection. */
function renderStatus({ chat, context, notice }: ScreenState): TemplateResult {
  const { t, store } = context;
  const status = notice ? undefined : statusOf(chat);
  const text = status ? t(status) : notice;
  const retry =
    status && status === chat.fault
      ? html`<button @click=${() => store.dispatch({ type: 'retry' })}>${t('retry')}</button>`
      : nothing;
  return html`<div
    part="status"
    class="status ${status ?? ''}"
    role="status"
    data-connection=${chat.connection}
  >
    ${text ? html`<p>${text} ${retry}</p>` : nothing}
  </div>`;
}
