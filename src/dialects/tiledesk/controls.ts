// The plain wire's frames about people: who is there, a rating, and the end of the conversation.
import type { ChatEvent, Delivery } from '../../model/events.js';
import { isNear } from '../../model/near.js';
import { joinEvents } from '../common/join.js';
import type { Field } from '../field.js';

const MOST_POINTS = 10;

/** Milliseconds or seconds since the epoch, or an ISO 8601 time that names its offset. */
function readTime(field: Field): number | undefined {
  const text = field.text()?.trim();
  if (!text) return undefined;
  const count = Number(text);
  if (count > 1e9 && count < 1e13) return count < 1e11 ? count * 1000 : count;
  const time = /:\d.*(z|[+-]\d\d:?\d\d)$/i.test(text) && Date.parse(text);
  return time || field.report('not a time such as 2027-01-04T09:00:00Z, so it is ignored');
}

function presenceEvents(frame: Field): ChatEvent[] {
  const field = frame.get('state');
  const word = field.word();
  if (word === 'auto') return [{ type: 'presence', presence: {} }];
  const state = word === 'offline' ? 'away' : word;
  if (state !== 'online' && state !== 'away') {
    return field.report('not online, away or auto, so this frame is left out') ?? [];
  }
  const text = frame.get('text').text()?.trim() || undefined;
  return [{ type: 'presence', presence: { state, text, until: readTime(frame.get('until')) } }];
}

function ratingEvents(frame: Field, id?: string): ChatEvent[] {
  const field = frame.get('scale');
  const points = field.number() ?? 5;
  const fits = Number.isInteger(points) && points >= 2 && points <= MOST_POINTS;
  if (!fits) field.report(`not a whole number from 2 to ${MOST_POINTS}, so 5 is used`);
  const scale = fits ? points : 5;
  const rating = {
    kind: 'rating',
    question: frame.get('text').text()?.trim() || ({ term: 'rate' } as const),
    scale,
    stars: frame.get('stars').flag() ?? scale <= 5,
    comment: frame.get('comment').flag(),
    reply: { dialect: 'tiledesk', value: frame.get('action').text() ?? 'rating' },
  } as const;
  return [{ type: 'message', message: { id, blocks: [rating] } }];
}

function agentEvents(frame: Field, id?: string): ChatEvent[] {
  const name = frame.get('name').text()?.trim();
  return name ? joinEvents({ id }, name, frame.get('avatar').url('media')) : [{ type: 'agent' }];
}

const frames = new Map<string, (frame: Field, id?: string) => ChatEvent[]>([
  ['presence', presenceEvents],
  ['agent', agentEvents],
  ['rating', ratingEvents],
  ['end', () => [{ type: 'end' }]],
]);

/** Those above, and those that the adapters read or send. */
export const knownControls = [
  ...frames.keys(),
  ...'typing hello ack error ping pong resume resumed history visitor list switch stop delete'.split(
    ' ',
  ),
];

/** An unknown frame may be a later version's, so it is reported only when it looks like a typo. */
export function readControl(control: string, frame: Field): Pick<Delivery, 'id' | 'events'> {
  const read = frames.get(control);
  if (!read) {
    const meant =
      !knownControls.includes(control) && knownControls.find((known) => isNear(control, known));
    if (meant)
      frame
        .get('control')
        .report(`not a known control, so this frame is left out; did you mean ${meant}?`);
    return { events: [] };
  }
  const id = frame.get('id').text();
  return { id, events: read(frame, id) };
}
