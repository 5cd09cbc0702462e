// What the page's function renderers and its components have in common.
import type { Json } from '../../../model/json.js';
import type { MessageContext, RendererChat } from '../../render-context.js';

/** The `chat` that a renderer is given. */
export function chatFor(context: () => MessageContext): RendererChat {
  return {
    send(message) {
      if (typeof message === 'string') return context().say({ kind: 'text', text: message });
      // Through JSON, so that what is stored and sent later is plain data that the owner cannot change.
      const payload = JSON.parse(JSON.stringify(message)) as Json;
      const text = 'text' in message && typeof message.text === 'string' ? message.text : undefined;
      context().say({ kind: 'payload', payload, text });
    },
  };
}

export function reportFailure(name: string, error: unknown): void {
  console.error(`Tessera: the renderer for "${name}" failed.`, error);
}
