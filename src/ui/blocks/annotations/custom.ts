import { html } from 'lit';
import { guard } from 'lit/directives/guard.js';
import type { CustomBlock } from '../../../model/blocks.js';
import type { FunctionRenderer, MessageContext } from '../../render-context.js';
import { withStyles } from '../common.js';
import css from './annotations.css?inline';
import { renderNotice } from './notice.js';
import './page-component.js';
import { chatFor, reportFailure } from './renderer-calls.js';

/** `undefined` when the owner's code fails. */
function draw(
  renderer: FunctionRenderer,
  block: CustomBlock,
  context: MessageContext,
): Node | string | undefined {
  try {
    const drawn: unknown = renderer(
      structuredClone(block.data),
      chatFor(() => context),
    );
    if (typeof drawn === 'string' || drawn instanceof Node) return drawn;
    throw new TypeError(`expected a Node or a string but got ${typeof drawn}`);
  } catch (error) {
    reportFailure(block.name, error);
    return undefined;
  }
}

/** Draws a block with the page's renderer of that name, or else with `fallback`. */
export function renderByPage(
  block: CustomBlock,
  context: MessageContext,
  fallback: () => unknown,
): unknown {
  const { name, data } = block;
  const renderer = Object.hasOwn(context.renderers, name) ? context.renderers[name] : undefined;
  if (!renderer) return fallback();
  if (typeof renderer !== 'function') {
    return html`<tessera-page-component
      class="boxless"
      .block=${block}
      .context=${context}
      .renderer=${renderer}
      .fallback=${fallback}
    ></tessera-page-component>`;
  }
  // By value: the same message from another tab or from storage is a different object.
  return guard([context.message.id, renderer, JSON.stringify(data)], () => {
    const drawn = draw(renderer, block, context);
    if (drawn instanceof Node) return html`<div class="custom">${drawn}</div>`;
    return drawn === undefined
      ? fallback()
      : context.block({ kind: 'text', text: drawn, literal: true });
  });
}

export const renderCustom = withStyles<'custom'>(css, (block, context) =>
  renderByPage(block, context, () =>
    block.text
      ? context.block({ kind: 'text', text: block.text })
      : renderNotice({ kind: 'notice', label: context.t('loadFailed') }, context),
  ),
);
