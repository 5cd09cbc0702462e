import { html, nothing } from 'lit';
import type { Fact } from '../../model/blocks.js';
import { labelText } from '../strings/translate.js';
import type { MessageContext } from '../render-context.js';
import { formatDate } from './format.js';

export function renderFacts(
  facts: readonly Fact[] | undefined,
  { t, locale }: MessageContext,
  className = 'facts',
): unknown {
  if (!facts?.length) return nothing;
  const rows = facts.map(
    ({ label, value }) =>
      html`<div>
        <dt><bdi>${labelText(label, t)}</bdi></dt>
        <dd><bdi>${typeof value === 'string' ? value : formatDate(value.date, locale)}</bdi></dd>
      </div>`,
  );
  return html`<dl class=${className}>${rows}</dl>`;
}
