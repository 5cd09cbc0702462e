import { html, type TemplateResult } from 'lit';
import type { HomeState } from './screen.js';

/** With one conversation at most, a new one deletes the one that has ended, so the visitor is asked. */
export function renderConfirmation({ context: { t }, actions }: HomeState): TemplateResult {
  const onKey = (event: KeyboardEvent): void => {
    if (event.key !== 'Escape') return;
    event.preventDefault();
    actions.confirm(false);
  };
  return html`<div class="confirmation" role="group" aria-labelledby="confirm" @keydown=${onKey}>
    <p id="confirm">${t('confirmStartOver')}</p>
    <div class="pills">
      <button class="pill" @click=${() => actions.confirm(false)}>${t('cancel')}</button>
      <button class="primary" @click=${() => actions.confirm(true)}>${t('startOver')}</button>
    </div>
  </div>`;
}
