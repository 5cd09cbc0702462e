// Loaded for a page that sets `hours`, and when a backend says whether people are there.
import { html, nothing, type TemplateResult } from 'lit';
import type { Chat } from '../../conversation/chat.js';
import { causeOf } from '../../model/json.js';
import { define, LightElement } from '../element.js';
import { markdown } from '../markdown/index.js';
import type { PanelContext, PanelOwner } from '../panel-context.js';
import { availabilityOf, describeReturn, type Availability } from './availability.js';
import css from './presence.css?inline';
import { MINUTE_MS, Schedule } from '../../model/hours/schedule.js';

/** Each widget's last hours, so that they are read once and a mistake is named once. */
const schedules = new WeakMap<PanelOwner, { source: string; schedule?: Schedule }>();

function scheduleOf({ options: { hours, timeZone }, owner }: PanelContext): Schedule | undefined {
  if (!hours) return undefined;
  const source = `${timeZone} ${hours}`;
  if (schedules.get(owner)?.source !== source) {
    try {
      schedules.set(owner, { source, schedule: new Schedule(hours, timeZone) });
    } catch (error) {
      schedules.set(owner, { source });
      owner.report(new Error(`hours is ignored; ${causeOf(error)}`));
    }
  }
  return schedules.get(owner)?.schedule;
}

function renderState({ state, back }: Availability, { t, locale }: PanelContext): TemplateResult {
  const comingBack = back ? describeReturn(back, Date.now(), t, locale) : '';
  return html`<div part="presence" class="presence" data-state=${state}>
    <span class=${back ? 'visually-hidden' : ''}>${t(state)}${back ? '. ' : ''}</span>${comingBack}
  </div>`;
}

function renderMessage({ state, text }: Availability, context: PanelContext): unknown {
  const message =
    state === 'away' && !context.store.chat.ended && (text ?? context.options.awayMessage);
  return message
    ? html`<div class="away-message" dir="auto">${markdown(message, context)}</div>`
    : nothing;
}

/** Draws whether people are there, and again as each minute begins. */
class PresenceElement extends LightElement {
  static override properties = {
    chat: { attribute: false },
    context: { attribute: false },
    draw: { attribute: false },
  };

  declare chat: Chat;
  declare context: PanelContext;
  declare draw: (availability: Availability, context: PanelContext) => unknown;
  #timer?: number;

  override connectedCallback(): void {
    super.connectedCallback();
    this.#tick();
  }

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    clearTimeout(this.#timer);
  }

  protected override render(): unknown {
    const { chat, context } = this;
    const availability = availabilityOf(chat, scheduleOf(context), Date.now());
    context.adopt(css);
    return availability ? this.draw(availability, context) : nothing;
  }

  #tick(): void {
    this.requestUpdate();
    this.#timer = window.setTimeout(() => this.#tick(), MINUTE_MS - (Date.now() % MINUTE_MS));
  }
}
define('tessera-presence', PresenceElement);

/** Each is a live region, so that a screen reader hears of a change. */
const drawnBy =
  (draw: PresenceElement['draw']) =>
  (chat: Chat, context: PanelContext): TemplateResult =>
    html`<tessera-presence
      class="presence-box"
      aria-live="polite"
      .chat=${chat}
      .context=${context}
      .draw=${draw}
    ></tessera-presence>`;

/** A dot with "Online", "Away" or when people are back. */
export const renderPresence = drawnBy(renderState);

export const renderAwayMessage = drawnBy(renderMessage);
