// The small marks that few messages and buttons carry.
import { html, nothing } from 'lit';
import type { Intent } from '../../model/buttons.js';
import { copy } from '../icons.js';
import type { View } from '../view.js';
import css from './marks.css?inline';

/** These tell a button that acts on the visitor's device from one that replies. */
export const intentIcons: Partial<Record<Intent['kind'], string>> = {
  call: 'M4 4h5l2 5-3 2q2 3 5 5l2-3 5 2v5Q5 19 4 4',
  share: 'M5 13v7h14v-7m-7 2V4M8 8l4-4 4 4',
  location: 'm20 4-7 16-2-7-7-2z',
  copy,
};

export function renderReactions({ message, adopt }: View): unknown {
  const reactions = Object.values(message.reactions ?? {}).join('');
  adopt(css);
  return reactions ? html`<span class="reactions" data-meta>${reactions}</span>` : nothing;
}
