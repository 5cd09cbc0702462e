import type { Chat } from '../../conversation/chat.js';
import type { Message } from '../../model/message.js';
import type { Placement } from '../message/message.js';
import { nextMidnight } from '../times.js';

const RUN_GAP_MS = 5 * 60_000;

function sameRun(earlier?: Message, later?: Message): boolean {
  return (
    !!earlier &&
    earlier.from === later?.from &&
    earlier.name === later.name &&
    Math.abs(later.time - earlier.time) < RUN_GAP_MS
  );
}

/** The messages from `start` up to `end`, each with its place among its neighbours. */
export function placeMessages(
  { messages, ended }: Pick<Chat, 'messages' | 'ended'>,
  start: number,
  end: number,
): { message: Message; placement: Placement }[] {
  const lastAnswer = messages.findLastIndex(
    (message, at) => at < start || message.from === 'visitor' || message.answered !== undefined,
  );
  const previous = messages[start - 1];
  // It only moves forward, so a sender whose clock runs behind brings no day back.
  let dayEnd = previous ? nextMidnight(previous.time) : -Infinity;
  return messages.slice(start, end).map((message, offset) => {
    const at = start + offset;
    const startsDay = message.time >= dayEnd;
    if (startsDay) dayEnd = nextMidnight(message.time);
    const placement = {
      startsDay,
      startsRun: startsDay || !sameRun(messages[at - 1], message),
      endsRun: !sameRun(message, messages[at + 1]),
      current: !ended && at > lastAnswer,
      newest: at === messages.length - 1,
    };
    return { message, placement };
  });
}
