import type { Block } from '../../model/blocks.js';
import type { Renderer } from '../render-context.js';
import { renderText } from './text.js';

/** A renderer that every visitor downloads, or the way to fetch one on first use. */
export type Entry<Kind extends Block['kind']> =
  { readonly render: Renderer<Kind> } | { load(): Promise<Renderer<Kind>> };

/** The entries for one chunk, which exports each renderer under the name of its kind. */
function chunk<Kind extends Block['kind']>(
  load: () => Promise<NoInfer<{ [Each in Kind]: Renderer<Each> }>>,
  ...kinds: Kind[]
): { [Each in Kind]: Entry<Each> } {
  const entries = kinds.map((kind) => [kind, { load: async () => (await load())[kind] }]);
  return Object.fromEntries(entries) as { [Each in Kind]: Entry<Each> };
}

/** A kind without a renderer fails to compile. */
export const renderers: { readonly [Kind in Block['kind']]: Entry<Kind> } = {
  text: { render: renderText },
  html: { load: async () => (await import('./html.js')).renderHtml },
  ...chunk(() => import('./media/index.js'), 'image', 'audio', 'video', 'file', 'frame'),
  ...chunk(() => import('./cards/index.js'), 'card', 'carousel', 'list', 'location', 'contact'),
  ...chunk(() => import('./forms/index.js'), 'form', 'rating'),
  ...chunk(() => import('./commerce/index.js'), 'receipt', 'pass', 'copy'),
  ...chunk(() => import('./annotations/index.js'), 'quote', 'notice', 'step', 'sources', 'custom'),
};
