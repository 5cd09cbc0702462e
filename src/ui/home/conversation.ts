// What the conversation screen gains from a home screen, a list, starters or a logo.
import { html, nothing, type TemplateResult } from 'lit';
import { currentAgent } from '../header/agent.js';
import { backButton, logo, newConversationButton, type HomeState } from './screen.js';

/** The way back, and the logo unless whoever answers has a picture. */
export function renderHeaderStart(state: HomeState): TemplateResult {
  const { context, options, rows, canGoBack } = state;
  const { chat } = context.store;
  const elsewhere = rows.filter(({ id }) => id !== chat.conversationId);
  const unread = elsewhere.reduce((sum, row) => sum + row.unread, 0);
  return html`${canGoBack ? backButton(state, unread) : nothing}
  ${currentAgent(chat)?.avatar ? nothing : logo(options.logo)}`;
}

function renderStarters({ context, options }: HomeState): unknown {
  const { conversationId, messages, input, ended } = context.store.chat;
  const isUnused = conversationId && !ended && !messages.some(({ from }) => from === 'visitor');
  // A bot that asks for something in particular has the floor.
  if (options.home || !options.starters.length || !isUnused || input) return nothing;
  const send = (text: string): void => context.say({ kind: 'text', text });
  return html`<div class="pills starters" role="group" aria-label=${context.t('starters')}>
    ${options.starters.map(
      ({ label, text }) =>
        html`<button part="starter" class="pill" @click=${() => send(text)}>
          <bdi>${label}</bdi>
        </button>`,
    )}
  </div>`;
}

/** `footer` is the composer, or after the end the button that starts over. */
export function renderFooter(state: HomeState, footer: unknown): TemplateResult {
  const keepsEnded = state.options.many && state.context.store.chat.ended;
  return html`${renderStarters(state)}${keepsEnded ? newConversationButton(state) : footer}`;
}
