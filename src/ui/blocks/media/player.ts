import type { PropertyDeclarations } from 'lit';
import type { AudioBlock, VideoBlock } from '../../../model/blocks.js';
import { BlockElement } from '../element.js';
import { RetryController } from './retry.js';

export const play = 'M9 6v12l9.5-6z';

/** What sound and video share: a link in place of one that fails, and only one playing at a time. */
export class PlayerElement<Played extends AudioBlock | VideoBlock> extends BlockElement<Played> {
  static override properties: PropertyDeclarations = { failed: { state: true } };

  failed = false;
  readonly #retries = new RetryController(this, () => this.#retryInBackground());

  protected get playable(): boolean {
    return !this.failed && this.context.mayLoad(this.block.url);
  }

  protected fail(): void {
    this.failed = true;
    this.#retries.failed();
  }

  /** The link stays until the medium is known to play, so nothing flickers. */
  #retryInBackground(): void {
    if (!this.context.mayLoad(this.block.url)) return;
    const player = document.createElement(this.block.kind);
    player.preload = 'metadata';
    player.onloadedmetadata = () => (this.failed = false);
    player.onerror = () => this.#retries.failed();
    player.src = this.block.url;
  }

  protected pauseOthers({ target }: Event): void {
    const root = this.getRootNode() as ParentNode;
    for (const other of root.querySelectorAll<HTMLMediaElement>('audio, video')) {
      if (other !== target) other.pause();
    }
  }
}
