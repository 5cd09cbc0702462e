import type { Token } from 'marked';
import type { SourcesBlock } from '../../model/blocks.js';
import type { RenderContext } from '../render-context.js';
import type { ChatToken, Syntax } from './tokens.js';

/** A part of Markdown that loads on first use. */
export interface Feature {
  readonly syntax: Syntax;
  /** Draws the tokens that only its syntax makes, and returns nothing for any other. */
  render?(token: ChatToken, drawing: Drawing): unknown;
}

/** The context of one pass over a text's tokens. */
export interface Drawing extends RenderContext {
  /** The sources of the message, which `[1]` may cite. */
  readonly sources: SourcesBlock['sources'];
  readonly features: readonly Feature[];
  /** How much of each costly feature the pass has drawn. Each feature keeps to a limit of its own. */
  readonly drawn: { codeChars: number; colours: number; texChars: number };
  /** A feature that loads on first use. The text is drawn without it, and again when it is here. */
  use<Module>(load: () => Promise<Module>): Module | undefined;
  /** Draws the tokens inside a feature's own. */
  draw(tokens: readonly Token[]): unknown;
}
