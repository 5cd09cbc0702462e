import { html, nothing, type TemplateResult } from 'lit';
import type { Row } from '../../conversation/list/rows.js';
import { avatar } from '../avatar.js';
import { define } from '../element.js';
import { RowsElement } from './rows.js';
import { backButton, closeButton, newConversationButton, type HomeState } from './screen.js';

define('tessera-rows', RowsElement);

export const renderRows = (
  { context, actions }: HomeState,
  rows: readonly Row[],
  editable: boolean,
): TemplateResult =>
  html`<tessera-rows
    class="rows-box"
    .rows=${rows}
    .editable=${editable}
    .context=${context}
    .actions=${actions}
  ></tessera-rows>`;

function renderStatus({ context: { t }, actions, rows, server }: HomeState): TemplateResult {
  const failure = html`<p>
    ${t('unreachable')} <button @click=${() => actions.refresh()}>${t('retry')}</button>
  </p>`;
  const isLoading = server === 'loading' && !rows.length;
  return html`<div part="status" class="status" role="status">
    ${server === 'failed' ? failure : isLoading ? html`<p>${t('connecting')}</p>` : nothing}
  </div>`;
}

/** Every conversation of the visitor. */
export function renderList(state: HomeState): TemplateResult {
  const { context, rows, server, canGoBack } = state;
  const { t, options } = context;
  const isEmpty = !rows.length && server === 'idle';
  return html`<div class="screen list-screen">
    <div part="header" class="header">
      ${canGoBack ? backButton(state) : nothing}
      <div class="titles"><h2 tabindex="-1">${t('conversations')}</h2></div>
      ${closeButton(context)}
    </div>
    <div class="screen-scroller">
      ${isEmpty ? html`<div class="empty">${avatar(options.avatar)}${t('noConversations')}</div>` : nothing}
      ${rows.length ? renderRows(state, rows, true) : nothing}
    </div>
    ${renderStatus(state)}${newConversationButton(state)}
  </div>`;
}
