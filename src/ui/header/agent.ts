import type { Chat } from '../../conversation/chat.js';
import type { Message } from '../../model/message.js';

export function tellsOfJoining({ from, blocks: [block] }: Message, name: string): boolean {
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
  const replies = messages.slice(joinedAt).filter(({ from }) => from === 'bot');
  // A person joins under a first name, and may sign with the whole one.
  const isAgent = (reply: Message): boolean => !!reply.name?.includes(name);
  const newest = replies.at(-1);
  // Replies without a name are the person's own, unless that person signs theirs.
  const left = newest?.name ? !isAgent(newest) : replies.some(isAgent);
  return left
    ? undefined
    : {
        name,
        avatar: agent.avatar ?? replies.findLast((reply) => reply.avatar && isAgent(reply))?.avatar,
      };
}
