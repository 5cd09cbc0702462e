import type { CreateAdapter } from '../model/adapter.js';
// Both plain transports need it, and it weighs less beside the runtime than in a file of its own.
import './wire.js';

/** Every adapter by the name that the `adapter` attribute takes. Each is a lazy chunk. */
export const adapters: Record<string, () => Promise<CreateAdapter>> = {
  'ag-ui': async () => (await import('./ag-ui.js')).createAgUiAdapter,
  'ai-sdk': async () => (await import('./ai-sdk.js')).createAiSdkAdapter,
  http: async () => (await import('./http-entry.js')).createHttpAdapter,
  lime: async () => (await import('./lime/index.js')).createLimeAdapter,
  n8n: async () => (await import('./n8n/index.js')).createN8nAdapter,
  openai: async () => (await import('./openai.js')).createOpenAiAdapter,
  rasa: async () => (await import('./rasa.js')).createRasaAdapter,
  tiledesk: async () => (await import('./tiledesk/index.js')).createTiledeskAdapter,
  ws: async () => (await import('./ws.js')).createWsAdapter,
};
