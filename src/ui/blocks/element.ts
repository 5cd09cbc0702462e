import type { PropertyDeclarations } from 'lit';
import type { Block } from '../../model/blocks.js';
import { LightElement } from '../element.js';
import type { View } from '../view.js';

/** A block with state of its own. Its tag takes `class="boxless"`, so that it adds no box. */
export class BlockElement<Drawn extends Block> extends LightElement {
  static override properties: PropertyDeclarations = {
    block: { attribute: false },
    view: { attribute: false },
  };

  declare block: Drawn;
  declare view: View;
}
