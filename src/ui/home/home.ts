import { html, nothing, type TemplateResult } from 'lit';
import { avatar } from '../avatar.js';
import { loadPresence } from '../header/load-presence.js';
import { icon } from '../icon.js';
import { chevronRight } from '../icons.js';
import { renderConfirmation } from './confirmation.js';
import { renderRows } from './list.js';
import { closeButton, logo, newConversationButton, type HomeState } from './screen.js';

const LATEST = 3;
/** A greeting of more characters is a paragraph, and too long for a title. */
const TITLE_CHARS = 80;

function renderGreeting({ context: { t }, options }: HomeState): TemplateResult {
  const { greeting, hasWelcome } = options;
  const isTitle = !!greeting && !hasWelcome && greeting.length <= TITLE_CHARS;
  const text = isTitle ? undefined : (greeting ?? t('empty'));
  return html`<div class="home-greeting">
    <h2 tabindex="-1"><bdi>${isTitle ? greeting : t('welcome')}</bdi></h2>
    ${text ? html`<p><bdi>${text}</bdi></p>` : nothing}
  </div>`;
}

function renderLatest(state: HomeState): unknown {
  const { context, options, actions, rows } = state;
  if (!rows.length) return nothing;
  const seeAll = html`<button class="see-all" @click=${() => actions.showList()}>
    ${context.t('seeAll')}
  </button>`;
  return html`<div class="home-card">
    <div class="home-card-title">
      <h3>${context.t(options.many ? 'conversations' : 'log')}</h3>
      ${options.many ? seeAll : nothing}
    </div>
    ${renderRows(state, rows.slice(0, LATEST), false)}
  </div>`;
}

/** Who is there, and when. */
function renderTeam({ context }: HomeState): TemplateResult {
  const { options, t, store } = context;
  const presence = loadPresence(store.chat, context);
  return html`<div class="home-team">
      ${avatar(options.avatar)}
      <div>
        <h3><bdi>${options.heading ?? t('heading')}</bdi></h3>
        ${options.subheading ? html`<p><bdi>${options.subheading}</bdi></p>` : nothing}
        ${presence?.renderPresence(store.chat, context)}
      </div>
    </div>
    ${presence?.renderAwayMessage(store.chat, context)}`;
}

function renderStarters({ context, options, actions }: HomeState): unknown {
  if (!options.starters.length) return nothing;
  return html`<ul class="home-starters" aria-label=${context.t('starters')}>
    ${options.starters.map(
      ({ label, text }) =>
        html`<li>
          <button part="starter" @click=${() => actions.create(text)}>
            <bdi>${label}</bdi>${icon(chevronRight, 'flips')}
          </button>
        </li>`,
    )}
  </ul>`;
}

/** The first screen: the brand, who is there, what to ask, and the latest conversations. */
export function renderHome(state: HomeState): TemplateResult {
  const { context, options, rows } = state;
  // With one conversation at most, a new one would delete the one that is under way.
  const mayBegin = options.many || rows.every(({ ended }) => ended);
  return html`<div part="home" class="screen home">
    <div class="home-bar">${logo(options.logo)}${closeButton(context)}</div>
    <div class="screen-scroller">
      ${renderGreeting(state)}
      <div class="home-cards">
        ${renderLatest(state)}
        <div class="home-card">${renderTeam(state)}${renderStarters(state)}</div>
        <slot name="home"></slot>
      </div>
    </div>
    ${state.confirming ? renderConfirmation(state) : mayBegin ? newConversationButton(state) : nothing}
  </div>`;
}
