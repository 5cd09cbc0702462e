import { onPageEvent } from '../../adapters/tiledesk/page-events.js';
import { warnOnce, type TiledeskSettings } from './settings.js';

export const eventNames = [
  ...['onLoadParams', 'onBeforeInit', 'onInit', 'onOpen', 'onClose'],
  ...['onOpenEyeCatcher', 'onClosedEyeCatcher', 'onAuthStateChanged', 'onNewConversation'],
  ...['onBeforeMessageSend', 'onAfterMessageSend', 'onMessageCreated', 'onConversationUpdated'],
  'onCloseMessagePreview',
];

/** The vendor's events, which are `CustomEvent`s on a target of their own. */
export interface Events {
  on(name: string, listener: unknown): void;
  fire(name: string, detail?: object): void;
  /** Fires `onAuthStateChanged`, unless nothing has changed. */
  setAuthState(isLogged: boolean, user?: unknown): void;
}

export function createEvents(settings: TiledeskSettings): Events {
  const target = new EventTarget();
  let state: string | undefined;

  const events: Events = {
    on(name, listener) {
      if (!eventNames.includes(name)) warnOnce(`the Tiledesk event ${name} is not supported`);
      else if (typeof listener !== 'function') warnOnce(`Tiledesk's ${name} takes a function`);
      else target.addEventListener(name, listener as EventListener);
    },
    fire(name, more) {
      const detail = {
        default_settings: settings.own,
        global: settings.own,
        appConfigs: {},
        ...more,
      };
      target.dispatchEvent(new CustomEvent(name, { detail }));
    },
    setAuthState(isLogged, user) {
      const before = state;
      state = JSON.stringify([isLogged, user]);
      if (state === before) return;
      events.fire('onAuthStateChanged', {
        event: isLogged ? 'online' : 'offline',
        isLogged,
        user_id: user,
      });
    },
  };
  onPageEvent((name, detail) => {
    if (name === 'onAuthStateChanged') events.setAuthState(true, detail.user_id);
    else events.fire(name, detail);
  });
  return events;
}
