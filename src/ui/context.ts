import type { ChatStore } from '../conversation/chat.js';
import type { FormBlock } from '../model/blocks.js';
import type { Button } from '../model/buttons.js';
import type { Message } from '../model/message.js';
import type { FormValues } from '../model/outgoing.js';
import type { Chunks } from './chunks.js';
import type { Strings } from './strings/en.js';
import type { Surface } from './view.js';

/** The owner's choices, already checked. */
export interface PanelOptions extends Pick<
  Surface,
  'locale' | 'linkTarget' | 'mapTiles' | 'mapCredit' | 'renderers' | 'mayLoad'
> {
  readonly strings: Strings;
  readonly rtl: boolean;
  readonly inline: boolean;
  readonly theme: 'auto' | 'light' | 'dark';
  readonly heading?: string;
  readonly subheading?: string;
  readonly avatar?: string;
  /** Asked before a new conversation starts. */
  readonly preChat?: FormBlock;
  readonly accept?: string;
  readonly fileBytes: number;
  readonly voice: boolean;
}

/** What the panel asks of whoever placed it. */
export interface PanelOwner {
  close(): void;
  /** The pre-chat form was filled in. */
  introduced(values: FormValues): void;
  pressed(button: Button): void;
  voted(message: Message, vote: Message['vote']): void;
  report(error: unknown): void;
}

/** What the panel's own pieces share, beyond the surface that blocks get. */
export interface Context extends Surface {
  readonly store: ChatStore;
  readonly options: PanelOptions;
  readonly owner: PanelOwner;
  readonly chunks: Chunks;
  /** A line above the composer, until the visitor goes on. */
  notify(text: string): void;
}
