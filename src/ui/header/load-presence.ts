import type { Chat } from '../../conversation/chat.js';
import type { PanelContext } from '../panel-context.js';

type PresenceModule = typeof import('../presence/index.js');

const load = (): Promise<PresenceModule> => import('../presence/index.js');

/** The code that draws presence, once it has loaded for a chat that has any. */
export function loadPresence(
  chat: Chat,
  { options, modules }: PanelContext,
): PresenceModule | undefined {
  return (options.hours ?? chat.presence) ? modules.get(load) : undefined;
}
