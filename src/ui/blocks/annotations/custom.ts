import { html } from 'lit';
import { guard } from 'lit/directives/guard.js';
import type { CustomBlock } from '../../../model/blocks.js';
import type { Json } from '../../../model/json.js';
import type { CustomRenderer, MessageContext } from '../../render-context.js';
import { withStyles } from '../common.js';
import css from './annotations.css?inline';
import { renderNotice } from './notice.js';

function send(message: string | object, context: MessageContext): void {
  if (typeof message === 'string') return context.say({ kind: 'text', text: message });
  // Through JSON, so that what is stored and sent later is plain data that the owner cannot change.
  const payload = JSON.parse(JSON.stringify(message)) as Json;
  const text = 'text' in message && typeof message.text === 'string' ? message.text : undefined;
  context.say({ kind: 'payload', payload, text });
}

/** `undefined` when the owner's code fails. */
function draw(
  renderer: CustomRenderer,
  block: CustomBlock,
  context: MessageContext,
): Node | string | undefined {
  try {
    const drawn: unknown = renderer(structuredClone(block.data), {
      send: (message) => send(message, context),
    });
    if (typeof drawn === 'string' || drawn instanceof Node) return drawn;
    throw new TypeError(`expected a Node or a string but got ${typeof drawn}`);
  } catch (error) {
    console.error(`Tessera: the renderer for "${block.name}" failed.`, error);
    return undefined;
  }
}

export const renderCustom = withStyles<'custom'>(css, (block, context) => {
  const { name, data, text } = block;
  const renderer = Object.hasOwn(context.renderers, name) ? context.renderers[name] : undefined;
  // By value: the same message from another tab or from storage is a different object.
  return guard([context.message.id, renderer, JSON.stringify(data)], () => {
    const drawn = renderer && draw(renderer, block, context);
    if (drawn instanceof Node) return html`<div class="custom">${drawn}</div>`;
    if (drawn !== undefined) return context.block({ kind: 'text', text: drawn, literal: true });
    if (text) return context.block({ kind: 'text', text });
    return renderNotice({ kind: 'notice', label: context.t('loadFailed') }, context);
  });
});
