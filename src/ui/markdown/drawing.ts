import type { SourcesBlock } from '../../model/blocks.js';
import type { RenderContext } from '../render-context.js';

/** The context of one pass over a text's tokens. */
export interface Drawing extends RenderContext {
  /** The sources of the message, which `[1]` may cite. */
  readonly sources: SourcesBlock['sources'];
  /** How much of each costly feature the pass has drawn. Each feature keeps to a limit of its own. */
  readonly drawn: { codeChars: number; colours: number; texChars: number };
  /** A feature that loads on first use. The text is drawn without it, and again when it is here. */
  use<Module>(load: () => Promise<Module>): Module | undefined;
}
