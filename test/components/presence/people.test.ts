import { afterEach, expect, it, vi } from 'vitest';
import { userEvent } from 'vitest/browser';
import { widget } from '../blocks/widget.js';

afterEach(() => void vi.useRealTimers());

/** The visitor's own zone, so that the expected times hold wherever the test runs. */
const at = (day: number, hour: number, minute = 0, second = 0) =>
  new Date(2027, 0, day, hour, minute, second);
const clockAt = (time: Date) =>
  vi.useFakeTimers({ now: time, toFake: ['Date', 'setTimeout'], shouldAdvanceTime: true });

function listen(element: Element, ...names: string[]) {
  const heard = [];
  for (const name of names) {
    element.addEventListener(`tessera-${name}`, ({ detail }) => heard.push({ name, ...detail }));
  }
  return heard;
}

it('says when people are back, and turns online as the hours begin', async () => {
  clockAt(at(2, 12));
  const settings = { subheading: 'Growers', 'away-message': 'Leave a **note**.' };
  const chat = await widget({ hours: 'mon-fri 9-17', ...settings });
  const showsSubheading = () => chat.all('.titles > p')[0].checkVisibility();
  const away = await chat.last('[part=presence]', /Back on Monday at 9:00\sAM/);
  expect(away.dataset.state).toBe('away');
  await chat.last('.away-message strong', 'note');
  expect(showsSubheading()).toBe(false);

  vi.setSystemTime(at(4, 8, 59, 30));
  await vi.advanceTimersByTimeAsync(120_000);
  await chat.last('[part=presence][data-state=online]', 'Online');
  expect(chat.all('.away-message')).toEqual([]);
  expect(showsSubheading()).toBe(true);
});

it('speaks the visitor’s language, and names hours that cannot be read', async () => {
  clockAt(at(3, 12));
  vi.spyOn(console, 'warn').mockImplementation(() => {});
  const chat = await widget({ hours: 'Mo-Fr 9-17', lang: 'de' });
  const errors = listen(chat.element, 'error');
  await chat.last('[part=presence]', /Morgen ab 09:00 wieder da/);
  chat.element.hours = 'Mon 9-17; Frday 9-12';
  await expect.poll(() => chat.all('[part=presence]')).toEqual([]);
  expect(errors).toMatchObject([{ message: expect.stringContaining('"Frday 9-12"') }]);
});

it('puts a backend’s presence before the hours, until it ends', async () => {
  clockAt(at(4, 12));
  const chat = await widget({ hours: '24/7' });
  const until = at(4, 13).getTime();
  chat.element.receive({ control: 'presence', state: 'away', text: 'At lunch', until });
  await chat.last('[part=presence]', /Back at 1:00\sPM/);
  await chat.last('.away-message', 'At lunch');
  vi.setSystemTime(until);
  await vi.advanceTimersByTimeAsync(60_000);
  await chat.last('[part=presence]', 'Online');
});

it('shows a person in the header, then asks for a rating as the chat ends', async () => {
  const chat = await widget();
  const heard = listen(chat.element, 'end', 'rating');
  const picture = '/demo/media/fern.svg';
  chat.element.receive([
    { control: 'agent', name: 'Rosa' },
    { text: 'Hello', senderFullname: 'Rosa Diaz', senderAvatar: picture },
  ]);
  await chat.last('[part=header] h2', 'Rosa');
  await expect
    .poll(() => chat.all('[part=avatar] i').map(({ style }) => style.backgroundImage))
    .toEqual([`url("${picture}")`, `url("${picture}")`]);

  chat.element.receive([{ control: 'rating', id: 'r' }, { control: 'end' }, { control: 'end' }]);
  await chat.last('[part=status]', 'This chat has ended');
  await userEvent.click(await chat.button(/^4 /));
  await chat.heard({ attributes: { action: 'rating', form: { score: 4 } } });
  expect(heard).toEqual([{ name: 'end' }, { name: 'rating', id: 'r', score: 4, scale: 5 }]);
});

it('tells the page of senders, payloads and forms, and of no secret', async () => {
  const chat = await widget();
  const heard = listen(chat.element, 'message', 'form');
  const text = { type: 'text/plain', value: 'Hello' };
  const secret = {
    type: 'application/vnd.lime.collection+json',
    content: {
      itemType: 'application/vnd.lime.container+json',
      items: [
        text,
        { type: 'application/vnd.lime.sensitive+json', value: { ...text, value: 'code 4711' } },
      ],
    },
  };
  const fields = [
    { name: 'city', value: 'Leeds' },
    { name: 'pin', value: '4711' },
  ].map((field) => ({ ...field, label: field.name }));
  const form = { id: 'f', type: 'form', senderFullname: 'Sam', attributes: { form: { fields } } };
  chat.element.receive(secret);
  await expect.poll(() => heard).toHaveLength(2);
  expect(JSON.stringify(heard)).not.toContain('4711');

  chat.element.receive(form);
  await userEvent.click(await chat.last('.form .primary'));
  await chat.heard({ attributes: { form: { city: 'Leeds', pin: '4711' } } });
  expect(heard.slice(2)).toEqual([
    { name: 'message', id: 'f', text: '', buttons: [], sender: 'Sam', payload: form },
    { name: 'form', id: 'f', values: { city: 'Leeds' } },
  ]);
});
