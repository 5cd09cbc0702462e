import { html, nothing, type TemplateResult } from 'lit';
import type { Row } from '../../conversation/list/rows.js';
import type { Starter } from '../../model/starters.js';
import { icon, iconButton } from '../icon.js';
import { chevronLeft, cross } from '../icons.js';
import type { PanelContext } from '../panel-context.js';

const plus = 'M12 5v14M5 12h14';

/** The owner's choices for the screens around the conversation, already checked. */
export interface HomeOptions {
  readonly home: boolean;
  /** The visitor may have several conversations. */
  readonly many: boolean;
  readonly starters: readonly Starter[];
  readonly logo?: string;
  /** The owner's greeting, as plain text. */
  readonly greeting?: string;
  /** The owner has set the string `welcome`, so it shows above the greeting. */
  readonly hasWelcome: boolean;
}

/** What the visitor can ask for on those screens. */
export interface HomeActions {
  open(id: string): void;
  /** Shows a new conversation, and sends `text` in it. */
  create(text?: string): void;
  /** Answers whether the new conversation may replace the one that has ended. */
  confirm(yes: boolean): void;
  rename(id: string, name: string): void;
  delete(id: string): void;
  showList(): void;
  back(): void;
  /** Asks the server for its list again. */
  refresh(): void;
}

/** What they are drawn from. */
export interface HomeState {
  readonly context: PanelContext;
  readonly options: HomeOptions;
  readonly actions: HomeActions;
  readonly rows: readonly Row[];
  readonly server: 'idle' | 'loading' | 'failed';
  readonly canGoBack: boolean;
  /** A new conversation waits for `actions.confirm`. */
  readonly confirming: boolean;
}

export function unreadBadge(count: number, { locale }: PanelContext): unknown {
  if (!count) return nothing;
  const shown = count > 99 ? '99+' : count.toLocaleString(locale);
  return html`<span class="unread-count" aria-hidden="true">${shown}</span>`;
}

/** `unread` counts what waits in the conversations that it leads to. */
export function backButton({ context, actions }: HomeState, unread = 0): TemplateResult {
  const { t } = context;
  return html`<button
    part="back"
    class="icon-button back"
    aria-label=${unread ? `${t('back')}. ${t('unread', { count: unread })}` : t('back')}
    title=${t('back')}
    @click=${() => actions.back()}
  >
    ${icon(chevronLeft, 'flips')}${unreadBadge(unread, context)}
  </button>`;
}

export function closeButton({ options, owner, t }: PanelContext): unknown {
  return options.inline ? nothing : iconButton(cross, t('closeChat'), () => owner.close());
}

export function newConversationButton({ context, actions }: HomeState): TemplateResult {
  return html`<button
    part="new-conversation"
    class="primary new-conversation"
    @click=${() => actions.create()}
  >
    ${icon(plus)}${context.t('newConversation')}
  </button>`;
}

/** A picture that cannot load is hidden, and the avatar beside it shows instead. */
export function logo(url?: string): unknown {
  const onSettled = ({ type, target }: Event): void =>
    void ((target as HTMLElement).hidden = type === 'error');
  return url
    ? html`<img
        part="logo"
        class="logo"
        alt=""
        src=${url}
        @load=${onSettled}
        @error=${onSettled}
      />`
    : nothing;
}
