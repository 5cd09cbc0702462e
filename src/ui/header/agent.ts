import type { Chat } from '../../conversation/chat.js';
import type { Message } from '../../model/message.js';
import type { PanelContext } from '../panel-context.js';

function tellsOfJoining({ from, blocks: [block] }: Message, name: string): boolean {
  if (from !== 'system' || block?.kind !== 'notice') return false;
  const { label } = block;
  return typeof label === 'object' && label.term === 'joined' && label.name === name;
}

/**
 * Who answers now. Few backends say when a person leaves, so someone who joined counts as gone
 * while the newest reply is another sender's.
 */
export function currentAgent({ agent, messages }: Chat): Chat['agent'] {
  const name = agent?.name;
  const joinedAt = name ? messages.findLastIndex((message) => tellsOfJoining(message, name)) : -1;
  if (!name || joinedAt < 0) return agent;
  const senders = messages
    .slice(joinedAt)
    .flatMap((message) => (message.from === 'bot' ? (message.name ?? '') : []));
  // A person joins under a first name, and may sign with the whole one.
  const isAgent = (sender = ''): boolean => sender.includes(name);
  const newest = senders.at(-1);
  // Replies without a name are the person's own, unless that person signs theirs.
  const left = newest ? !isAgent(newest) : senders.some(isAgent);
  return left ? undefined : agent;
}

/** The panel's title. */
export function headingOf(chat: Chat, { options, t }: PanelContext): string {
  return options.heading ?? currentAgent(chat)?.name ?? t('heading');
}
