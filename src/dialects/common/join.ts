import type { ChatEvent } from '../../model/events.js';

/** "Rosa joined", and her name and picture for the header. */
export function joinEvents(
  notice: { id?: string; time?: number },
  name: string,
  avatar?: string,
): ChatEvent[] {
  const blocks = [{ kind: 'notice', label: { term: 'joined', name } } as const];
  return [
    { type: 'message', message: { ...notice, from: 'system', blocks } },
    { type: 'agent', name, avatar },
  ];
}
