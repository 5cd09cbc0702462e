import { onPageEvent, type PageEventName } from '../../adapters/tiledesk/page-events.js';
import { Field } from '../../dialects/field.js';
import { causeOf } from '../../model/json.js';
import { warnOnce, type TiledeskSettings } from './settings.js';
import type { Widget } from './widget.js';

type Method = (widget: Widget, argument: unknown, settings: TiledeskSettings) => unknown;

const setting =
  (key: string): Method =>
  (widget, value, settings) => {
    settings.set(key, value);
    widget.update();
  };

/** Begins a conversation with a setting that is for it alone, and clears that at `usedAt`. */
const conversation =
  (key: 'hiddenMessage' | 'recipientId', usedAt: PageEventName): Method =>
  (widget, value, settings) => {
    settings.set('recipientId', undefined);
    settings.set('hiddenMessage', undefined);
    settings.set(key, value);
    widget.newConversation();
    Object.assign(widget.element, { hidden: false, open: true });
    const used = new AbortController();
    onPageEvent((name) => {
      if (name !== usedAt) return;
      used.abort();
      setting(key)(widget, undefined, settings);
    }, used.signal);
  };

const send: Method = ({ element }, argument) => {
  const given = new Field(argument);
  const [text, type, metadata, attributes] = ['message', 'type', 'metadata', 'attributes'].map(
    (key) => given.get(key).value,
  );
  element.send(typeof argument === 'string' ? argument : { text, type, metadata, attributes });
};

/** The key of a `{ key, value }` argument. */
function keyIn(argument: unknown, method: string): string | undefined {
  const key = new Field(argument).get('key').text();
  if (!key) warnOnce(`Tiledesk's ${method} takes { key, value }`);
  return key;
}

const valueIn = (argument: unknown): unknown => new Field(argument).get('value').value;

/** The vendor's methods that act on the widget that is there. */
export const methods: Record<string, Method> = {
  // The vendor's `open` closes a chat that is open, and sites use it for their own buttons.
  open: ({ element }) => void Object.assign(element, { hidden: false, open: !element.open }),
  close: ({ element }) => element.hide(),
  show: ({ element }) => void (element.hidden = false),
  // Closed as well, since an unseen full-screen panel would still block the page.
  hide: ({ element }) => void Object.assign(element, { open: false, hidden: true }),
  dispose: (widget) => widget.dispose(),
  logout(widget) {
    widget.signOut();
    return Promise.resolve(true);
  },
  clearStorage(widget) {
    widget.startOver();
    return Promise.resolve(true);
  },
  showCallout: (widget) => widget.callout(),
  signInAnonymous: (widget) => widget.signInAsGuest(),
  signInWithCustomToken(widget, token) {
    const signedIn = widget.signInWithToken(token);
    // Also spares a page that ignores the promise an unhandled rejection.
    signedIn.catch((error) => warnOnce(`signInWithCustomToken failed: ${causeOf(error)}`));
    return signedIn;
  },
  startConversation: conversation('hiddenMessage', 'onNewConversation'),
  openConversationById: conversation('recipientId', 'onAuthStateChanged'),
  sendMessage: send,
  sendSupportMessage: send,
  setPreChatForm: setting('preChatForm'),
  setPreChatFormJson: setting('preChatFormJson'),
  getPreChatFormJson: (_widget, _argument, settings) => settings.get('preChatFormJson').value,
  setParameter(widget, argument, settings) {
    const key = keyIn(argument, 'setParameter');
    if (key) setting(key)(widget, valueIn(argument), settings);
  },
  setAttributeParameter(widget, argument, settings) {
    const key = keyIn(argument, 'setAttributeParameter');
    const value = valueIn(argument);
    if (key === 'userFullname' || key === 'userEmail') setting(key)(widget, value, settings);
    else if (key === 'payload') setting('customAttributes')(widget, value, settings);
    else if (key) widget.setMessageAttribute(key, value);
  },
  setPrivacyPolicy: () => warnOnce('the Tiledesk method setPrivacyPolicy is not supported'),
};
