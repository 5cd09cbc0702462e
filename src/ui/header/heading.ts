import type { Chat } from '../../conversation/chat.js';
import type { PanelContext } from '../panel-context.js';

const loadHandOver = (): Promise<typeof import('./agent.js')> => import('./agent.js');

/** Who answers now. Until the code that notices a person leaving has loaded, the last one named. */
export function agentOf(chat: Chat, { modules }: PanelContext): Chat['agent'] {
  const handOver = chat.agent && modules.get(loadHandOver);
  return handOver ? handOver.currentAgent(chat) : chat.agent;
}

/** The panel's title. */
export function headingOf(chat: Chat, context: PanelContext): string {
  return context.options.heading ?? agentOf(chat, context)?.name ?? context.t('heading');
}
