import { html, nothing } from 'lit';
import type { Message } from '../../model/message.js';
import type { PanelContext } from '../panel-context.js';
import css from './reactions.css?inline';

/** The emoji that others have put on a message. */
export function renderReactions({ reactions = {} }: Message, { adopt }: PanelContext): unknown {
  const emoji = Object.values(reactions).join('');
  adopt(css);
  return emoji ? html`<span class="reactions" data-meta>${emoji}</span>` : nothing;
}
