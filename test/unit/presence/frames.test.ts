import { describe, expect, it } from 'vitest';
import { decode } from '../../../src/dialects/protocol.js';

const eventsOf = (payload) => {
  const { events, problems } = decode(payload);
  expect(problems).toEqual([]);
  return events;
};
const pictures = (payload) => eventsOf(payload).map((event) => (event.message ?? event).avatar);

describe('a sender’s picture', () => {
  const rosa = { senderFullname: 'Rosa', senderAvatar: '/rosa.png' };

  it('comes with a Tiledesk message, a stream, and the commands of the same sender', () => {
    const commands = [{ text: 'a' }, { text: 'b', senderFullname: 'Sam' }].map((message) => ({
      type: 'message',
      message,
    }));
    expect(pictures({ ...rosa, text: 'Hi' })).toEqual(['/rosa.png']);
    expect(pictures({ ...rosa, id: '1', delta: 'Hi' })).toEqual(['/rosa.png']);
    expect(pictures({ ...rosa, attributes: { commands } })).toEqual(['/rosa.png', undefined]);
  });

  it('is left out, and named, when its URL is not allowed', () => {
    const { events, problems } = decode({ text: 'Hi', senderAvatar: 'javascript:void 0' });
    expect(events).toMatchObject([{ message: { avatar: undefined } }]);
    expect(problems).toMatchObject([{ path: 'senderAvatar' }]);
  });

  it('comes with a LIME message, and a person’s brings them into the header', () => {
    const metadata = { '#memberName': 'Rosa', '#memberPhotoUri': '/rosa.png' };
    const message = { type: 'text/plain', content: 'Hi', metadata };
    expect(pictures(message)).toEqual(['/rosa.png']);
    expect(
      eventsOf({ ...message, metadata: { ...metadata, '#messageEmitter': 'Human' } }),
    ).toMatchObject([
      { message: { id: 'joined:Rosa', from: 'system' } },
      { type: 'agent', name: 'Rosa', avatar: '/rosa.png' },
      { message: { name: 'Rosa' } },
    ]);
  });
});

describe('the plain wire’s frames', () => {
  const until = Date.parse('2027-01-04T09:00Z');

  it.each([until, until / 1000, `${until}`, '2027-01-04T10:00:00+01:00'])(
    'reads the end %j of a presence',
    (time) => {
      const frame = { Control: 'Presence', state: 'OFFLINE', until: time, text: 'Lunch' };
      expect(eventsOf(frame)).toEqual([
        { type: 'presence', presence: { state: 'away', until, text: 'Lunch' } },
      ]);
    },
  );

  it.each([
    [{ control: 'presence', state: 'busy' }, 'state'],
    [{ control: 'presence', state: 'away', until: '2027-01-04 09:00' }, 'until'],
    [{ control: 'rating', scale: 100 }, 'scale'],
  ])('names what is wrong in %j', (frame, path) => {
    expect(decode(frame).problems).toMatchObject([{ path }]);
  });

  it('reads a rating, an agent and the end, and passes over an unknown frame', () => {
    const frames = [
      { control: 'agent', name: 'Rosa' },
      { control: 'rating', text: 'Recommend us?', scale: '10' },
      { control: 'constructor' },
      { control: 'end' },
    ];
    expect(eventsOf(frames)).toMatchObject([
      { message: { from: 'system' } },
      { type: 'agent', name: 'Rosa' },
      { message: { blocks: [{ question: 'Recommend us?', scale: 10, stars: false }] } },
      { type: 'end' },
    ]);
  });
});
