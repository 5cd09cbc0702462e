import { onPageEvent } from '../../adapters/tiledesk/page-events.js';
import { readProject, type Project } from '../../adapters/tiledesk/project.js';
import { call, isId, locate } from '../../adapters/tiledesk/server.js';
import { claimedUser, withPrefix } from '../../adapters/tiledesk/token.js';
import { Field } from '../../dialects/field.js';
import { causeOf, isRecord } from '../../model/json.js';
import type { TesseraChat } from '../element.js';
import { ID, settingsApplier } from './apply-settings.js';
import type { Events } from './events.js';
import { runRules } from './rules.js';
import { warnOnce, type TiledeskSettings } from './settings.js';

/** How long the launcher waits for the dashboard's colours, before it shows without them. */
const DASHBOARD_WAIT_MS = 2000;
/** How long the page has to sign its visitor in, before a bot's rule begins a conversation. */
const RULES_WAIT_MS = 1000;

/** A user, as the vendor's sign-in methods resolve to. */
interface User {
  readonly uid?: string;
  readonly email?: string;
  readonly firstname?: string;
  readonly lastname?: string;
  readonly fullname?: string;
}

function userOf(account: Field): User {
  const [uid, email, firstname, lastname] = ['_id', 'email', 'firstname', 'lastname'].map((key) =>
    account.get(key).text(),
  );
  return { uid, email, firstname, lastname, fullname: [firstname, lastname].join(' ').trim() };
}

/** One `<tessera-chat>` that stands in for the vendor's widget, from its start to its disposal. */
export class Widget {
  readonly element: TesseraChat = document.createElement('tessera-chat');
  readonly #life = new AbortController();
  readonly #applySettings: () => void;
  /** Whether the page has asked to sign in, which then answers with an event of its own. */
  isSigningIn = false;
  /** The token that the page has signed in with. */
  token?: string;
  #project?: Project;
  #visitorId?: string;
  /** The id of the guest that the adapter has signed in. */
  #guestId?: string;
  #attributes: Record<string, unknown> = {};

  constructor(
    private readonly settings: TiledeskSettings,
    private readonly events: Events,
    private readonly endpoint: string,
  ) {
    const { element } = this;
    this.#applySettings = settingsApplier(element, settings);
    // Light, since the colours that a site chose were chosen for the vendor's light panel.
    Object.assign(element, { id: ID, adapter: 'tiledesk', theme: 'light', teaser: 'off' });
    // No trigger, but previews of messages.
    element.triggers = '[]';
    if (endpoint) element.endpoint = endpoint;
    element.addEventListener('tessera-open', () => events.fire('onOpen'));
    element.addEventListener('tessera-close', () => events.fire('onClose'));
    this.#teaser?.addEventListener(
      'click',
      () => element.open || events.fire('onClosedEyeCatcher'),
    );
    element.shadowRoot?.addEventListener('click', ({ target }) => {
      if ((target as Element).closest('.preview-dismiss')) events.fire('onCloseMessagePreview');
    });
    onPageEvent((name, { user_id }) => {
      if (name === 'banned') element.remove();
      if (name === 'onNewConversation') element.removeAttribute('start-afresh');
      if (name === 'onAuthStateChanged' && !this.token) this.#guestId = user_id as string;
    }, this.#life.signal);
  }

  get #teaser(): HTMLElement | null | undefined {
    return this.element.shadowRoot?.querySelector('[part=teaser]');
  }

  /** Resolves once the widget takes calls, or to `false` when it was disposed of meanwhile. */
  async mount(): Promise<boolean> {
    const { element, settings } = this;
    const { signal } = this.#life;
    const reading = this.#readDashboard();
    await Promise.race([reading, new Promise((done) => setTimeout(done, DASHBOARD_WAIT_MS))]);
    if (signal.aborted) return false;
    this.events.fire('onBeforeInit');
    const flag = (key: string): boolean | undefined => settings.get(key).flag();
    const isWanted = settings.onDevice('displayOn').flag() !== false;
    const reopens = settings.onDevice('onPageChangeVisibility').word() === 'open';
    this.update();
    element.hidden = !isWanted || !!flag('startHidden');
    element.open = !element.hidden && !!(flag('open') ?? flag('isOpen') ?? reopens);
    // Beside the body, where a router that swaps the body cannot take the chat with it.
    if (settings.allowsUrl(location.href)) document.documentElement.append(element);
    if (flag('restartConversation')) this.newConversation();
    const seconds = settings.get('calloutTimer').number() ?? -1;
    if (seconds >= 0) setTimeout(() => signal.aborted || this.callout(), seconds * 1000);
    void reading.then(() => setTimeout(() => this.#runRules(), RULES_WAIT_MS));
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
      this.#project = await readProject(api, id, lang, signal);
      settings.dashboard = this.#project.widget;
      settings.project = this.#project.answer.get('project');
      if (!settings.allowsUrl(location.href)) this.element.remove();
      this.#applySettings();
    } catch (error) {
      if (!signal.aborted) warnOnce(`the project's settings did not load: ${causeOf(error)}`);
    }
  }

  #runRules(): void {
    const { element, settings } = this;
    // No conversation may begin before its pre-chat form.
    if (settings.get('preChatForm').flag()) return;
    const bots = runRules(element, this.#project?.answer.get('botsRules').items() ?? []);
    if (!bots) return;
    // The rule's bots are for its own conversation alone.
    const sending = new AbortController();
    element.setAttribute('participants', bots);
    onPageEvent((name) => {
      if (name !== 'onAfterMessageSend') return;
      sending.abort();
      element.setAttribute('participants', [settings.get('participants').value].join());
    }, sending.signal);
  }

  update(): void {
    const { settings } = this;
    const { value: data } = settings.ofPage('customAttributes').parsed();
    const visitor = {
      id: this.#visitorId,
      name: settings.ofPage('userFullname').text(),
      email: settings.ofPage('userEmail').text(),
      data: isRecord(data) ? data : undefined,
    };
    this.#applySettings();
    if (Object.values(visitor).some(Boolean)) this.element.identify(visitor);
  }

  setMessageAttribute(key: string, value: unknown): void {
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

  /** With a list, the visitor's other conversations stay. */
  newConversation(): void {
    this.#applySettings();
    if (this.element.conversations === 'many') this.element.newConversation();
    else this.startOver();
  }

  forgetStored(): void {
    // The settings name the stored conversation.
    this.#applySettings();
    this.element.reset();
  }

  /** Forgets what is stored, and begins a new conversation for the same visitor. */
  startOver(): void {
    this.#guestId = undefined;
    // Or a signed-in visitor would continue the one that is open on the server.
    this.element.toggleAttribute('start-afresh', true);
    this.forgetStored();
    this.#setToken(this.token);
    this.update();
  }

  /** The adapter makes the guest's account when the chat opens. Until then there is no `uid`. */
  signInAsGuest(): Promise<User> {
    this.#switchVisitor('guest');
    this.events.setAuthState(true, this.#guestId);
    return Promise.resolve({ uid: this.#guestId });
  }

  /** Checks the token with the server. The adapter signs in again by itself when the chat opens. */
  async signInWithToken(token: unknown): Promise<User> {
    if (typeof token !== 'string' || !token) throw new Error('it takes a token');
    this.#guestId = undefined;
    this.#switchVisitor(claimedUser(token) || undefined, token);
    try {
      const { api } = await locate(this.endpoint);
      const answer = await call(`${api}auth/signinWithCustomToken`, {
        method: 'POST',
        token: withPrefix(token),
      });
      const user = userOf(new Field(answer).get('user'));
      if (this.token === token) this.events.setAuthState(true, user.uid);
      return user;
    } catch (error) {
      if (this.token === token) this.events.setAuthState(false);
      throw error;
    }
  }

  /** Another id makes the element forget the last visitor's conversation. */
  #switchVisitor(id: string | undefined, token?: string): void {
    if (this.token && id !== this.#visitorId) this.#forgetDetails();
    this.isSigningIn = true;
    this.#visitorId = id;
    this.#setToken(token);
    this.update();
  }

  /** A new function each time, since after `reset()` the element waits to be given a token again. */
  #setToken(token?: string): void {
    this.token = token;
    this.element.token = token ? () => token : null;
  }

  /** What the page said of one user must not go out with the next one's messages. */
  #forgetDetails(): void {
    this.#attributes = {};
    for (const key of ['userFullname', 'userEmail', 'customAttributes', 'jwt', 'recipientId']) {
      this.settings.set(key, undefined);
    }
    this.element.removeAttribute('message-attributes');
  }

  signOut(): void {
    this.#visitorId = undefined;
    this.#forgetDetails();
    this.#setToken(undefined);
    this.element.hide();
    this.startOver();
    this.element.removeAttribute('start-afresh');
    this.events.setAuthState(false);
  }

  dispose(): void {
    this.#life.abort();
    this.element.remove();
  }
}
