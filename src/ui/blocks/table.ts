import type { Block } from '../../model/blocks.js';
import type { Renderer } from '../view.js';
import { renderText } from './text.js';

/** A renderer that every visitor downloads, or the way to fetch one on first use. */
export type Entry<Kind extends Block['kind']> =
  { readonly render: Renderer<Kind> } | { load(): Promise<Renderer<Kind>> };

export const renderers: { readonly [Kind in Block['kind']]?: Entry<Kind> } = {
  text: { render: renderText },
};
