import type { Intent } from '../../model/buttons.js';
import type { Message } from '../../model/message.js';
import { copyText } from '../clipboard.js';
import type { PanelContext } from '../panel-context.js';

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
