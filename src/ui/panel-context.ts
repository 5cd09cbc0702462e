import type { ChatStore } from '../conversation/chat.js';
import type { FormBlock } from '../model/blocks.js';
import type { FormValues } from '../model/outgoing.js';
import type { LazyModules } from './lazy-modules.js';
import type { Strings } from './strings/en.js';
import type { RenderContext } from './render-context.js';

/** The owner's choices, already checked. */
export interface PanelOptions extends Pick<
  RenderContext,
  'locale' | 'linkTarget' | 'mapTiles' | 'mapCredit' | 'renderers' | 'mayLoad'
> {
  /** What differs from English. */
  readonly strings: Partial<Strings>;
  readonly rtl: boolean;
  readonly inline: boolean;
  readonly theme: 'auto' | 'light' | 'dark';
  readonly heading?: string;
  readonly subheading?: string;
  readonly avatar?: string;
  /** As the owner wrote them. The code that reads them loads on first use. */
  readonly hours?: string;
  readonly timeZone?: string;
  readonly awayMessage?: string;
  readonly disclaimer?: string;
  /** Asked before a new conversation starts. `true` asks for a name and an email address. */
  readonly preChat?: FormBlock | boolean;
  readonly accept?: string;
  readonly fileBytes: number;
  readonly voice: boolean;
  readonly dictation?: boolean;
  readonly readAloud?: boolean;
}

/** The screens around the conversation: home and the list. Their code loads on first use. */
export interface PanelMessenger {
  /** What fills the panel in place of the header and the conversation, if anything. */
  renderScreen(): unknown;
  renderHeaderStart(): unknown;
  /** `footer` is what would be under the log without a messenger. */
  renderFooter(footer: unknown): unknown;
  showConversation(): void;
  /** Set where the visitor may have several. It then takes the place of starting over. */
  readonly deleteConversation?: () => void;
}

/** What the panel asks of whoever placed it. */
export interface PanelOwner {
  messenger?: PanelMessenger;
  close(): void;
  /** Opens the conversation, with the values of the pre-chat form if that was filled in. */
  start(values?: FormValues): void;
  /** Raises `tessera-` and the name. */
  emit(name: string, detail: object): void;
  report(error: unknown): void;
}

/** What the panel's own pieces share, beyond what blocks get. */
export interface PanelContext extends RenderContext {
  readonly store: ChatStore;
  readonly options: PanelOptions;
  readonly owner: PanelOwner;
  readonly modules: LazyModules;
  /** Shows a line above the composer until the visitor goes on, or with `brief` for a moment. */
  notify(text: string, options?: { readonly brief: boolean }): void;
  /** Lets the visitor type in a field that the bot has locked, until they have said something. */
  unlockInput(): void;
}
