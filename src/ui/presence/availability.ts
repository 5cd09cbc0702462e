import type { Chat } from '../../conversation/chat.js';
import { currentAgent, tellsOfJoining } from '../header/agent.js';
import type { Translate } from '../strings/translate.js';
import { clockTime } from '../times.js';
import { DAY_MS, MINUTE_MS, type Schedule } from '../../model/hours/schedule.js';

export interface Availability {
  readonly state: 'online' | 'away';
  /** When people are back, if that is known. */
  readonly back?: number;
  /** The backend's own away message. */
  readonly text?: string;
}

/** How long a backend's word counts when it names no end. */
const PRESENCE_MS = 12 * 60 * MINUTE_MS;
/** How long after their last message a person counts as there. */
const AGENT_MS = 30 * MINUTE_MS;

function isWithPerson(chat: Chat, now: number): boolean {
  const name = currentAgent(chat)?.name;
  const lastReply = chat.messages.findLast(({ from }) => from !== 'visitor');
  if (!name || chat.ended || !lastReply || now - lastReply.time > AGENT_MS) return false;
  return chat.messages.some((message) => tellsOfJoining(message, name));
}

/** The backend's word comes first, then a person who is in the chat, then the owner's hours. */
export function availabilityOf(
  chat: Chat,
  schedule: Schedule | undefined,
  now: number,
): Availability | undefined {
  const { presence } = chat;
  if (presence?.state && now < (presence.until ?? presence.time + PRESENCE_MS)) {
    const { state, text, until } = presence;
    if (state === 'online') return { state };
    const back = until ?? schedule?.nextOpen(now);
    return { state, text, back: back && back > now ? back : undefined };
  }
  if (!schedule) return undefined;
  const back = schedule.nextOpen(now);
  const isOnline = (back !== undefined && back <= now) || isWithPerson(chat, now);
  return isOnline ? { state: 'online' } : { state: 'away', back };
}

/** "Back on Monday at 9:00", by the visitor's own clock. */
export function describeReturn(back: number, now: number, t: Translate, locale: string): string {
  const midnight = (time: number): number => new Date(time).setHours(0, 0, 0, 0);
  const days = Math.round((midnight(back) - midnight(now)) / DAY_MS);
  const time = clockTime(back, locale);
  if (days < 2) return t(days ? 'backTomorrow' : 'backToday', { time });
  // From a week on, the name of a day would be ambiguous.
  const date = days < 7 ? {} : ({ day: 'numeric', month: 'long' } as const);
  const day = new Date(back).toLocaleDateString(locale, { weekday: 'long', ...date });
  return t('backOn', { day, time });
}
