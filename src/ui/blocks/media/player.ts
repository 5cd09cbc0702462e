import type { PropertyDeclarations } from 'lit';
import type { AudioBlock, VideoBlock } from '../../../model/blocks.js';
import { BlockElement } from '../element.js';

export const play = 'M9 6v12l9.5-6z';

/** What sound and video share: a failure that leaves a link, and one voice at a time. */
export class PlayerElement<Played extends AudioBlock | VideoBlock> extends BlockElement<Played> {
  static override properties: PropertyDeclarations = { failed: { state: true } };

  failed = false;

  protected get playable(): boolean {
    return !this.failed && this.context.mayLoad(this.block.url);
  }

  protected fail(): void {
    this.failed = true;
  }

  protected pauseOthers({ target }: Event): void {
    const root = this.getRootNode() as ParentNode;
    for (const other of root.querySelectorAll<HTMLMediaElement>('audio, video')) {
      if (other !== target) other.pause();
    }
  }
}
