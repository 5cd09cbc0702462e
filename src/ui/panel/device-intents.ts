import type { Intent } from '../../model/buttons.js';
import type { Message } from '../../model/message.js';
import { copyText } from '../clipboard.js';
import { copy as copyIcon } from '../icons.js';
import type { PanelContext } from '../panel-context.js';

/** These tell a button that acts on the visitor's device from one that replies. */
export const intentIcons = {
  call: 'M4 4h5l2 5-3 2q2 3 5 5l2-3 5 2v5Q5 19 4 4',
  share: 'M5 13v7h14v-7m-7 2V4M8 8l4-4 4 4',
  location: 'm20 4-7 16-2-7-7-2z',
  copy: copyIcon,
};

const LOCATE_MS = 15_000;
/** Locating takes seconds, in which a second press must not send a second message. */
const locating = new WeakSet<PanelContext['store']>();

async function copy(text: string, { t, notify }: PanelContext): Promise<void> {
  // When the clipboard refuses, the text is shown to copy by hand.
  const copied = await copyText(text);
  notify(copied ? t('copied') : text, { brief: copied });
}

/** Copies, shares or locates, for a button that acts on the visitor's device. */
export async function runDeviceIntent(
  intent: Intent,
  context: PanelContext,
  message?: Message,
): Promise<void> {
  const { t, notify, store } = context;
  if (intent.kind === 'copy') await copy(intent.text, context);
  if (intent.kind === 'share') {
    const { text, url } = intent;
    try {
      await navigator.share({ text, url });
    } catch (error) {
      const cancelled = error instanceof DOMException && error.name === 'AbortError';
      if (!cancelled) await copy([text, url].filter(Boolean).join(' '), context);
    }
  }
  if (intent.kind === 'location' && !locating.has(store)) {
    const { conversationId } = store.chat;
    locating.add(store);
    notify(t('locating'));
    try {
      const { coords } = await new Promise<GeolocationPosition>((resolve, reject) =>
        navigator.geolocation.getCurrentPosition(resolve, reject, { timeout: LOCATE_MS }),
      );
      const { latitude, longitude } = coords;
      // The visitor may have signed out or started over meanwhile.
      if (store.chat.conversationId === conversationId)
        context.say({ kind: 'location', latitude, longitude, reply: intent.reply }, message);
    } catch {
      notify(t('noLocation'));
      // The notice asks for a typed address.
      context.unlockInput();
    }
    locating.delete(store);
  }
}
