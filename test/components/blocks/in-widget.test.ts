import { expect, it, onTestFinished, vi } from 'vitest';
import { userEvent } from 'vitest/browser';
import { sample, widget } from './widget.js';

// What a block does together with the log, the composer and the store.

const nextPaint = () =>
  new Promise((resolve) => requestAnimationFrame(() => requestAnimationFrame(resolve)));

it('each dialect shows, and is answered in its own format', async () => {
  const node = (caption) => ({ quick_replies: [{ type: 'node', caption, target: 'a' }] });
  const item = (title) => ({ title, identifier: 'a' });
  const steps = {
    ManyChat: [
      { version: 'v2', content: node('ManyChat') },
      { version: 'v2', target: 'a' },
    ],
    Absolut: [
      { version: 'v1', content: node('Absolut') },
      { version: 'v1', target: 'a' },
    ],
    Telegram: [
      {
        text: '?',
        reply_markup: { inline_keyboard: [[{ text: 'Telegram', callback_data: 'a' }]] },
      },
      { callback_query: { data: 'a' } },
    ],
    Viber: [
      { keyboard: { Buttons: [{ Text: 'Viber', ActionBody: 'a' }] } },
      { event: 'message', message: { text: 'a' } },
    ],
    Apple: [
      { listPicker: { sections: [{ items: [item('Apple')] }] } },
      { interactiveData: { data: { listPicker: { sections: [{ items: [item('Apple')] }] } } } },
    ],
    Userlike: [
      { packet: { name: 'bubbles', payload: { options: [{ label: 'Userlike', value: 'a' }] } } },
      { packet: { name: 'click', payload: { value: 'a' } } },
    ],
  };
  const chat = await widget();
  for (const [label, [payload, answer]] of Object.entries(steps)) {
    chat.element.receive(payload);
    (await chat.button(label)).click();
    await chat.heard(answer);
  }
});

it('"Show more" keeps the first new row in view, and Exit is in the visitor’s language', async () => {
  const chat = await widget({ lang: 'de' });
  const items = [{ title: 'Pot {{n}}', identifier: '/pot {{n}}' }];
  const abc = { type: 'text_list_picker', maxItemsCountToShow: 20, items };
  chat.element.receive({
    attachment: { abc },
    items: Array.from({ length: 40 }, (_, n) => ({ n })),
  });
  await userEvent.click(await chat.button('Mehr anzeigen'));
  const first = await chat.button('Pot 20');
  await nextPaint();
  expect([chat.focused(), chat.inView(first)]).toEqual([first, true]);
  expect(chat.inView(await chat.button('Pot 28'))).toBe(true);
  await chat.button('🚪 Beenden');
  first.click();
  await chat.heard({ event: 'command', message: { text: '/pot 20' } });
});

it.each(['en', 'ar'])(
  'Telegram’s calendar has its days under their weekdays, in %s',
  async (lang) => {
    const chat = await widget({ lang });
    chat.element.receive(sample('telegram', 'Calendar'));
    const boxes = async (...labels: string[]) =>
      (await Promise.all(labels.map(chat.button))).map((key) => key.getBoundingClientRect());
    const thursdays = await boxes('Th', '1', '8', '29');
    expect(new Set(thursdays.map(({ left }) => Math.round(left))).size).toBe(1);
    const [monday, sunday] = await boxes('5', '11');
    expect([monday.top, monday.left < sunday.left]).toEqual([sunday.top, true]);
  },
);

it('Messenger’s offer of an email address takes other text too', async () => {
  const chat = await widget();
  chat.element.receive(sample('messenger', 'Email request'));
  await chat.last('[part~=input][inputmode=email]');
  await chat.type('no thanks');
  await chat.heard({ entry: [{ messaging: [{ message: { text: 'no thanks' } }] }] });
});

it('one press on Book shows an error that is far above', async () => {
  const chat = await widget();
  chat.element.receive(sample('tiledesk', 'Form'));
  await userEvent.click(await chat.button('Book'));
  await nextPaint();
  const name = await chat.last('[name=userFullname]');
  expect([chat.focused(), chat.inView(name.parentElement!)]).toEqual([name, true]);
});

it('the pre-chat form takes what identify() gives, but not over what was typed', async () => {
  const fields = ['name', 'email', 'plan'].map((name) => ({ name }));
  const terms = { name: 'terms', type: 'checkbox' };
  const chat = await widget({ 'pre-chat': JSON.stringify([...fields, terms]) });
  await userEvent.fill(await chat.last('[name=name]'), 'Annie');
  chat.element.identify({ name: 'Ann', email: 'ann@shop.test', data: { plan: 3, terms: 'true' } });
  const values = () => chat.all<HTMLInputElement>('.form-control').map(({ value }) => value);
  await expect.poll(values).toEqual(['Annie', 'ann@shop.test', '3']);
  expect(chat.all(':checked')).toEqual([]);
});

it('the pre-chat form knows the visitor by Tiledesk’s field names too', async () => {
  const fields = ['userFullname', 'userEmail'].map((name) => ({ name }));
  const chat = await widget({ 'pre-chat': JSON.stringify(fields) });
  chat.element.identify({ name: 'Ann', email: 'ann@shop.test' });
  const values = () => chat.all<HTMLInputElement>('.form-control').map(({ value }) => value);
  await expect.poll(values).toEqual(['Ann', 'ann@shop.test']);
});

it('a shared location leaves the phone form of the same message open', async () => {
  const locate = vi.spyOn(navigator.geolocation, 'getCurrentPosition');
  onTestFinished(() => locate.mockRestore());
  locate.mockImplementation((found) => found({ coords: { latitude: 1, longitude: 2 } }));
  const chat = await widget();
  const keys = [
    { text: 'Here', request_location: true },
    { text: 'Call me', request_contact: true },
  ];
  chat.element.receive({
    text: 'Where?',
    reply_markup: { keyboard: [keys], one_time_keyboard: true },
  });
  await chat.button('Call me');
  (await chat.button('Here')).click();
  await chat.last('.map');
  expect(chat.messages()[0]).not.toContain('Answered');
  expect(chat.all('[name=phone]:enabled')).toHaveLength(1);
});

it('focus leaves a button of an earlier card once it is pressed', async () => {
  const chat = await widget();
  chat.element.receive([sample('messenger', 'Generic template'), { text: 'Anything else?' }]);
  await chat.last('.bubble', 'Anything else?');
  (await chat.button('Buy')).focus();
  await userEvent.keyboard('{Enter}');
  await expect
    .poll(() => [chat.focused()?.part.value, chat.messages('visitor')])
    .toEqual(['input', ['Buy']]);
});
