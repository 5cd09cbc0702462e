// Shows a trigger, or a bot's message that comes while the panel is closed, beside the launcher.
import type { PageStore } from '../conversation/chat.js';
import { decodeLazily } from '../dialects/lazy.js';
import type { Button } from '../model/buttons.js';
import { describeProblem } from '../model/fault.js';
import { randomId } from '../model/id.js';
import type { Message } from '../model/message.js';
import type { PanelMessenger } from '../ui/panel-context.js';
import type { PanelElement } from '../ui/panel/panel.js';
import { drawPreview, type DrawnPreview } from '../ui/preview/preview.js';
import type { Host } from './contract.js';
import { emit, isInline, tellOwner } from './dom.js';
import type { TesseraConversation } from './public-types.js';
import { Settings } from './settings.js';
import type { Trigger } from '../model/triggers.js';
import { markShown, mayShow } from './triggers/shown.js';

/** How long after its last message a conversation is still under way. */
const UNDER_WAY_MS = 3_600_000;

/** A bot's message or its id, a trigger, or all the triggers that still apply to the page. */
export type PreviewSource = Message | string | Trigger | Trigger[];

/** What a preview needs of the home screen and the list, on a page that has them. */
interface Messenger extends PanelMessenger {
  /** All the conversations as one. */
  readonly store: PageStore;
  newConversation(): void;
  openConversation(id: string): void;
  listConversations(): Promise<TesseraConversation[]>;
}

/** A link or a phone number needs no conversation. */
const needsChat = ({ intent }: Button): boolean =>
  intent.kind === 'open' ? !!intent.reply || intent.target === 'viewer' : intent.kind !== 'call';

/** The one preview of a panel. */
class Preview {
  #shown?: DrawnPreview & { readonly trigger?: Trigger };

  constructor(
    private readonly host: Host,
    private readonly settings: Settings,
    private readonly panel: PanelElement,
  ) {
    // The panel is drawn again as it opens, and after a sign-out or a message in any tab.
    panel.addController({
      hostUpdate: () => this.#update(),
      hostDisconnected: () => this.#remove(),
    });
  }

  get #messenger(): Messenger | undefined {
    return this.panel.owner.messenger as Messenger | undefined;
  }

  get #store(): PageStore {
    return this.#messenger?.store ?? this.panel.store;
  }

  get #isClosed(): boolean {
    return this.panel.isConnected && !this.host.open && !isInline(this.host);
  }

  get #isInConversation(): boolean {
    const { messages, unread, ended } = this.#store.chat;
    const isRecent = Date.now() - (messages.at(-1)?.time ?? 0) < UNDER_WAY_MS;
    return isRecent || unread > 0 || (ended && this.settings.get('conversations') !== 'many');
  }

  showMessage(source: Message | string): void {
    const message = typeof source === 'string' ? this.panel.context.find(source) : source;
    if (message?.from !== 'bot' || message.sensitive) return;
    if (!this.#isClosed || !this.#store.chat.unread) return;
    const { context } = this.panel;
    const isCurrent = !!context.find(message.id);
    // Its buttons would answer in the conversation on show, which is another.
    const shown = isCurrent && !context.store.chat.ended ? message : { ...message, buttons: [] };
    this.#show(shown, undefined, () => {
      if (isCurrent) this.#messenger?.showConversation();
      else void this.#turnToUnread();
    });
  }

  async showTrigger(trigger: Trigger): Promise<void> {
    const { host, settings } = this;
    const id = `trigger-${randomId()}`;
    const payload = { ...trigger.message, id };
    const [delivery] = await decodeLazily(payload, {
      microlanguage: settings.get('microlanguage'),
      lang: this.panel.options.locale,
    });
    for (const problem of delivery?.problems ?? [])
      tellOwner(host, { message: `the trigger "${trigger.id}": ${describeProblem(problem)}` });
    const last = delivery?.events.findLast((event) => event.type === 'message')?.message;
    if (!last || this.#shown || !this.#isClosed || this.#isInConversation) return;
    if (!mayShow(host, trigger)) return;
    markShown(host, trigger);
    this.#show({ id, from: 'bot', time: 0, ...last }, trigger, () =>
      this.#takeUp(trigger, payload),
    );
    emit(host, 'trigger', { id: trigger.id });
  }

  withdrawUnlessAmong(triggers: readonly Trigger[]): void {
    const trigger = this.#shown?.trigger;
    if (trigger && !triggers.includes(trigger)) this.#remove();
  }

  /** Makes the trigger the conversation's greeting. The bot hears of it with the visitor's answer. */
  #takeUp({ id }: Trigger, payload: object): void {
    const { panel } = this;
    if (panel.store.chat.ended) this.#messenger?.newConversation();
    this.#messenger?.showConversation();
    const { store, options } = panel;
    const data = { ...this.#store.chat.visitor.data, trigger: id };
    store.dispatch({ type: 'introduce', visitor: { data } });
    if (!options.preChat) store.dispatch({ type: 'start', silent: true });
    store.dispatch({ type: 'receive', payload });
  }

  async #turnToUnread(): Promise<void> {
    const messenger = this.#messenger;
    const row = (await messenger?.listConversations())?.find(({ unread }) => unread);
    if (row) messenger?.openConversation(row.id);
  }

  /** `prepare` runs just before the visitor's press opens the panel. */
  #show(message: Message, trigger: Trigger | undefined, prepare: () => void): void {
    const { host, panel } = this;
    const launcher = host.shadowRoot?.querySelector<HTMLElement>('[part=launcher]');
    const open = (): void => {
      prepare();
      this.#remove();
      host.open = true;
    };
    const drawn = drawPreview(message, panel.context, {
      open,
      press(button) {
        if (needsChat(button)) open();
        panel.context.press(button, message);
      },
      dismiss: () => this.#remove(),
    });
    this.#remove();
    this.#shown = { ...drawn, trigger };
    launcher?.after(drawn.element);
  }

  #update(): void {
    if (!this.#shown) return;
    const isStale = this.#shown.trigger ? this.#isInConversation : !this.#store.chat.unread;
    if (isStale || !this.#isClosed) this.#remove();
    else this.#shown.redraw();
  }

  #remove(): void {
    const element = this.#shown?.element;
    if (element?.querySelector(':focus')) (element.previousElementSibling as HTMLElement).focus();
    element?.remove();
    this.#shown = undefined;
  }
}

const previews = new WeakMap<PanelElement, Preview>();

/** The runtime puts its panel on the page once it has the options and the stored conversation. */
async function panelOf(root: ShadowRoot): Promise<PanelElement> {
  for (;;) {
    const panel = root.querySelector<PanelElement>('.panel-box');
    if (panel) return panel;
    await new Promise((resolve) => {
      new MutationObserver((_, observer) => resolve(observer.disconnect())).observe(root, {
        childList: true,
        subtree: true,
      });
    });
  }
}

export async function showPreview(host: Host, source: PreviewSource): Promise<void> {
  const panel = await panelOf(host.shadowRoot as ShadowRoot);
  // The runtime has named every setting that is at fault.
  const preview =
    previews.get(panel) ?? new Preview(host, new Settings(host, () => undefined), panel);
  previews.set(panel, preview);
  if (Array.isArray(source)) preview.withdrawUnlessAmong(source);
  else if (typeof source === 'string' || 'blocks' in source) preview.showMessage(source);
  else await preview.showTrigger(source);
}
