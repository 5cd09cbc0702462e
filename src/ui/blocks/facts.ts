import { html, nothing } from 'lit';
import type { Fact } from '../../model/blocks.js';
import type { RenderContext } from '../render-context.js';
import { labelText } from '../strings/translate.js';
import { factText } from './format.js';

export function renderFacts(
  facts: readonly Fact[] | undefined,
  context: RenderContext,
  className = 'facts',
): unknown {
  if (!facts?.length) return nothing;
  const rows = facts.map(
    ({ label, value }) =>
      html`<div>
        <dt><bdi>${labelText(label, context.t)}</bdi></dt>
        <dd><bdi>${factText(value, context)}</bdi></dd>
      </div>`,
  );
  return html`<dl class=${className}>${rows}</dl>`;
}
