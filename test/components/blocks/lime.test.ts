import { expect, it, onTestFinished, vi } from 'vitest';
import { cdp, userEvent } from 'vitest/browser';
import { sample, samplesOf, widget } from './widget.js';

const lime = (...titles: string[]) => titles.flatMap((title) => sample('lime', title));
const mime = (name: string) => `application/vnd.lime.${name}+json`;
const text = (content: string) => ({ type: 'text/plain', content });
const json = (content: object) => ({ type: 'application/json', content });

it('shows every type, in Portuguese, with no problem and no third party', async () => {
  await cdp().send('Emulation.setTimezoneOverride', { timezoneId: 'America/Sao_Paulo' });
  onTestFinished(() => cdp().send('Emulation.setTimezoneOverride', { timezoneId: '' }));
  const resource = async (key, { day }) => `${key}: ${day} from ten`;
  const chat = await widget({ lang: 'pt-BR' }, { resource });
  const problems = [];
  chat.element.addEventListener('tessera-error', ({ detail }) => problems.push(detail));
  chat.element.receive(samplesOf('lime').flatMap(({ payload }) => payload));
  await chat.last('.pass-code svg');
  const expected = [
    'Welcome to Fernhill. We are open until six.',
    'It leaves at noon.',
    'This pothos came in today.',
    'Which size of pot\\? Small Medium Large',
    'Monstera £34.*Boston fern.*Golden pothos',
    'Easy plants for a first home.*Droops when thirsty',
    'Our door chime',
    'Care guide.pdf PDF',
    'Fernhill, 4 Kiln Lane',
    'FERN10',
    '£ 84,00.*1 de mar. de 2027, 11:05.*15 de mar. de 2027',
    'Visa 4242',
    'Is this one safe for cats\\? Yes, ferns',
    'The code for your locker is 4821.',
    'opening-hours: Sunday from ten',
    'Conversa transferida',
    'Fernhill greenhouse',
    'How was your delivery',
    '#482.*Aguardando.*Plant care',
    'Sent from the till in our shop.',
    'LHR London AMS Amsterdam',
  ];
  await expect.poll(() => chat.messages().join('\n')).toMatch(new RegExp(expected.join('[^]*')));
  const links = 'a[href="tel:+442079460123"], a[href*="mlat=51.47870"]';
  for (const selector of `img[src$="sway.gif"], video[poster$="poster.jpg"], ${links}`.split(
    ', ',
  )) {
    expect(chat.all(selector), selector).not.toEqual([]);
  }
  const origins = chat.all<HTMLImageElement>('[src]').map(({ src }) => new URL(src).origin);
  expect([new Set(origins), problems]).toEqual([new Set([location.origin]), []]);
});

it('each choice is made by keyboard and answered in its own dialect', async () => {
  const chat = await widget();
  async function answer(payload: object, label: string, frame: object) {
    chat.element.receive(payload);
    await chat.pressByKeyboard(label);
    await chat.heard(frame);
  }
  await answer(lime('Select'), 'Medium', text('2'));
  expect((await chat.last<HTMLButtonElement>('button', 'Small')).disabled).toBe(true);
  await answer(sample('tiledesk', 'Reply buttons'), 'Some', { type: 'text', text: 'Some' });
  await answer(lime('Quick replies'), 'No', text('No'));
  await answer(lime('Carousel'), 'Add the fern', json({ add: 'fern' }));
  await answer(lime('Survey'), '4 of 5', text('4'));
  const metadata = { '#wa.interactive.list.id': 'fri' };
  await answer(sample('whatsapp', 'List'), 'Friday', { ...text('Friday'), metadata });
  await answer(json(sample('messenger', 'Button template').message), 'Track it', text('TRACK'));
  await expect
    .poll(() => chat.messages('visitor'))
    .toEqual(['Medium', 'Some', 'No', 'Add the fern', '4/5', 'Friday', 'Track it']);

  chat.element.receive(lime('Web link in the panel'));
  await expect.poll(() => chat.messages().at(-1)).toMatch(/without leaving the chat/);
  await chat.pressByKeyboard('Care guide');
  expect((await chat.last<HTMLIFrameElement>('[part~=viewer] iframe')).src).toMatch(/care-guide/);
});

it('an input has the right keyboard, and shows its error in place', async () => {
  const chat = await widget();
  async function refused(typed: string, error: string) {
    await chat.type(typed);
    const input = await chat.last<HTMLInputElement>('[part~=input][aria-invalid=true]');
    await chat.last(`#${input.getAttribute('aria-describedby')}`, error);
    expect(input.value).toBe(typed);
  }
  async function accepted(typed: string) {
    await chat.type(typed);
    await chat.heard(text(typed));
  }

  chat.element.receive(lime('Number input'));
  await chat.last('[part~=input][inputmode=decimal]');
  await refused('three', 'Digits only, please.');
  await accepted('3');

  chat.element.receive(lime('Pattern input'));
  await expect.poll(() => chat.messages().at(-1)).toMatch(/order number/);
  await refused('20418', 'It looks like FH-20418.');
  await accepted('FH-20418');

  chat.element.receive(lime('Date input'));
  await chat.last('[part~=input][type=date]');
  await accepted('2027-03-15');

  // Without permission the question stays open, and an address can be typed.
  const locate = vi.spyOn(navigator.geolocation, 'getCurrentPosition');
  onTestFinished(() => locate.mockRestore());
  locate.mockImplementation((_, refuse) => refuse({ code: 1 }));
  chat.element.receive(lime('Location request'));
  await chat.pressByKeyboard('Send location');
  await chat.last('[part~=status]', /Type your address instead/);
  await accepted('12 Moss Row');

  const coords = { latitude: 51.5, longitude: -0.25 };
  locate.mockImplementation((found) => found({ coords }));
  await expect.poll(() => chat.messages().at(-1)).toBe('12 Moss Row');
  chat.element.receive(lime('Location request'));
  await chat.pressByKeyboard('Send location');
  await chat.heard({ type: mime('location'), content: coords });
  expect(chat.frames).toHaveLength(5);
});

it('a reaction sits on its message, and a quote leads to its original', async () => {
  const chat = await widget();
  await chat.type('Is this one safe for cats?');
  await chat.heard({ text: 'Is this one safe for cats?' });
  const [{ id }] = chat.frames;
  const reaction = (emoji?: object) => ({
    type: mime('reaction'),
    content: { emoji, inReactionTo: { id } },
  });
  chat.element.receive([
    reaction({ values: [55357, 56397] }),
    ...lime('Image', 'Invoice', 'Location'),
    { type: mime('reply'), content: { replied: 'It is.', inReplyTo: { id } } },
  ]);
  const original = await chat.last('[data-from=visitor]');
  await expect.poll(() => original.innerText).toContain('👍');
  await Promise.all(['.picture', '.receipt', '.map'].map((block) => chat.last(block)));
  (await chat.button('You Is this one safe for cats?')).focus();
  expect(chat.inView(original)).toBe(false);
  await userEvent.keyboard('{Enter}');
  await expect.poll(() => [chat.inView(original), chat.focused()]).toEqual([true, original]);
  chat.element.receive(reaction());
  await expect.poll(() => original.innerText).not.toContain('👍');
});
