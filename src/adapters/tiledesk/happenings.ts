/** Private to this adapter and `launch.js`, which hands each on under the vendor's event name. */
export const HAPPENING = 'tessera:tiledesk';

export type Happening =
  | 'onAuthStateChanged'
  | 'onNewConversation'
  | 'onBeforeMessageSend'
  | 'onAfterMessageSend'
  | 'onMessageCreated'
  | 'onConversationUpdated';

export function tellPage(name: Happening, detail: object): void {
  globalThis.dispatchEvent?.(new CustomEvent(HAPPENING, { detail: [name, detail] }));
}
