import { readProject, type Project } from '../../adapters/tiledesk/project.js';
import { call, isId, locate } from '../../adapters/tiledesk/server.js';
import { subjectOf, withPrefix } from '../../adapters/tiledesk/token.js';
import { Field } from '../../dialects/field.js';
import { causeOf, isRecord } from '../../model/json.js';
import type { TesseraChat } from '../element.js';
import { dresser, ID } from './dress.js';
import type { Events } from './events.js';
import { warnOnce, type TiledeskSettings } from './settings.js';

/** How long the launcher waits for the dashboard's colours, before it shows without them. */
const PATIENCE_MS = 2000;

/** One `<tessera-chat>` that stands in for the vendor's widget, from its start to its disposal. */
export class Widget {
  readonly element: TesseraChat = document.createElement('tessera-chat');
  readonly #life = new AbortController();
  readonly #dress: () => void;
  /** Whether the page has asked to sign in, which then answers with an event of its own. */
  isSigningIn = false;
  #project?: Project;
  #visitor?: string;
  #attributes: Record<string, unknown> = {};

  constructor(
    private readonly settings: TiledeskSettings,
    private readonly events: Events,
    private readonly endpoint: string,
  ) {
    const { element } = this;
    this.#dress = dresser(element, settings);
    // Light, since the colours that a site chose were chosen for the vendor's light panel.
    Object.assign(element, { id: ID, adapter: 'tiledesk', theme: 'light', teaser: 'off' });
    if (endpoint) element.endpoint = endpoint;
    element.addEventListener('tessera-open', () => events.fire('onOpen'));
    element.addEventListener('tessera-close', () => events.fire('onClose'));
    this.#teaser?.addEventListener(
      'click',
      () => element.open || events.fire('onClosedEyeCatcher'),
    );
  }

  get #teaser(): HTMLElement | null | undefined {
    return this.element.shadowRoot?.querySelector('[part=teaser]');
  }

  /** Resolves once the element is on the page, to whether it is. */
  async mount(): Promise<boolean> {
    const { element, settings } = this;
    const { signal } = this.#life;
    await Promise.race([
      this.#readDashboard(),
      new Promise((done) => setTimeout(done, PATIENCE_MS)),
    ]);
    if (signal.aborted) return false;
    this.events.fire('onBeforeInit');
    const flag = (key: string): boolean | undefined => settings.get(key).flag();
    const isWanted = settings.onDevice('displayOn').flag() !== false;
    const reopens = settings.onDevice('onPageChangeVisibility').word() === 'open';
    this.update();
    element.hidden = !isWanted || !!flag('startHidden');
    element.open = !element.hidden && !!(flag('open') ?? flag('isOpen') ?? reopens);
    // Beside the body, where a router that swaps the body cannot take the chat with it.
    document.documentElement.append(element);
    if (flag('restartConversation')) this.startOver();
    const seconds = settings.get('calloutTimer').number() ?? -1;
    if (seconds >= 0) setTimeout(() => signal.aborted || this.callout(), seconds * 1000);
    return true;
  }

  async #readDashboard(): Promise<void> {
    const { settings } = this;
    const { signal } = this.#life;
    const id = settings.ofPage('projectid').text()?.trim();
    if (!isId(id)) return warnOnce('tiledeskSettings.projectid is missing, or is not a project id');
    try {
      const { api } = await locate(this.endpoint, signal);
      const lang =
        settings.ofPage('lang').text() ?? (document.documentElement.lang || navigator.language);
      this.#project = await readProject(api + id, lang, signal);
      settings.dashboard = this.#project.widget;
      this.#dress();
    } catch (error) {
      if (!signal.aborted) warnOnce(`the project's settings did not load: ${causeOf(error)}`);
    }
  }

  update(): void {
    const { settings } = this;
    const { value: data } = settings.ofPage('customAttributes').parsed();
    const visitor = {
      id: this.#visitor,
      name: settings.ofPage('userFullname').text(),
      email: settings.ofPage('userEmail').text(),
      data: isRecord(data) ? data : undefined,
    };
    this.#dress();
    if (Object.values(visitor).some(Boolean)) this.element.identify(visitor);
  }

  setAttribute(key: string, value: unknown): void {
    this.#attributes = { ...this.#attributes, [key]: value };
    this.element.setAttribute('message-attributes', JSON.stringify(this.#attributes));
  }

  callout(): void {
    const words = ['Title', 'Msg'].map(
      (part) =>
        this.settings.get(`callout${part}`).text() ??
        this.#project?.label(`CALLOUT_${part.toUpperCase()}_PLACEHOLDER`),
    );
    this.element.teaser = words.join(' ').trim() || 'off';
    if (this.#teaser?.offsetWidth) this.events.fire('onOpenEyeCatcher');
  }

  /** A new conversation for the same visitor. */
  startOver(): void {
    this.element.reset();
    this.update();
  }

  /** Without a token, as a guest. The adapter signs in again by itself when the chat opens. */
  async signIn(token?: string): Promise<void> {
    this.isSigningIn = true;
    // Another id makes the element forget the last visitor's conversation.
    this.#visitor = token ? subjectOf(token) : 'guest';
    this.element.token = token ?? null;
    this.update();
    if (!token) return this.events.signed(true);
    try {
      const { api } = await locate(this.endpoint);
      const answer = await call(`${api}auth/signinWithCustomToken`, {
        method: 'POST',
        token: withPrefix(token),
      });
      if (this.element.token === token)
        this.events.signed(true, new Field(answer).get('user').get('_id').text());
    } catch (error) {
      warnOnce(`signInWithCustomToken failed: ${causeOf(error)}`);
      this.events.signed(false);
    }
  }

  signOut(): void {
    this.#visitor = undefined;
    this.#attributes = {};
    for (const key of ['userFullname', 'userEmail', 'customAttributes', 'jwt', 'recipientId']) {
      this.settings.set(key, undefined);
    }
    this.element.removeAttribute('message-attributes');
    this.element.token = null;
    this.element.hide();
    this.startOver();
    this.events.signed(false);
  }

  dispose(): void {
    this.#life.abort();
    this.element.remove();
  }
}
