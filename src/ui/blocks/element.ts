import type { PropertyDeclarations } from 'lit';
import type { Block } from '../../model/blocks.js';
import { LightElement } from '../element.js';
import type { MessageContext } from '../render-context.js';

/** A block with state of its own. Its tag takes `class="boxless"`, so that it adds no box. */
export class BlockElement<Drawn extends Block> extends LightElement {
  static override properties: PropertyDeclarations = {
    block: { attribute: false },
    context: { attribute: false },
  };

  declare block: Drawn;
  declare context: MessageContext;
}
