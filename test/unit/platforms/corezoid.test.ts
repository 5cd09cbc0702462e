import { describe, expect, it } from 'vitest';
import { press, read } from './wire.js';

const localization = {
  hello: { en: 'Hello {{user.name}}', ua: 'Вітаю, {{user.name}}' },
  '/exit': { en: 'Leave', ua: 'Вихід' },
};
const exit = {
  telegram: {
    type: 'inline_keyboard',
    buttons: [[{ text: "T {{t'exit}}", callback_data: '/exit' }]],
  },
  viber: { type: 'keyboard', buttons: [{ Text: "V {{t'/exit}}", ActionBody: '/exit' }] },
  facebook: { type: 'quick_replies', buttons: [{ title: "F {{t'exit}}", payload: '/exit' }] },
};
const task = (more, options?) =>
  read({ chat_id: 'c', channel: 'web', localization, ...more }, options);
const numbered = (count) => Array.from({ length: count }, (_, at) => ({ n: at + 1 }));

describe('Corezoid', () => {
  it.each([
    ['telegram', 'T Leave'],
    ['viber', 'V Leave'],
    ['facebook', 'F Leave'],
    ['web', 'F Leave'],
  ])('takes the attachment for %s, and answers with a command', async (channel, label) => {
    const { buttons, problems } = task({ channel, attachment_id: 'exit', attachments: { exit } });
    expect([buttons.map((button) => button.label), problems]).toEqual([[label], []]);
    expect(await press(buttons[0])).toMatchObject({
      channel,
      chat_id: 'c1',
      event: 'command',
      message: { type: 'text', text: '/exit' },
    });
  });

  it('reads an attachment as it is stored, or one messenger’s part of it', () => {
    expect(read({ ...exit, localization }).buttons[0].label).toBe('F Leave');
    expect(task({ attachment: exit.viber }).buttons[0].label).toBe('V Leave');
    expect(task({ attachment: exit.telegram }).buttons[0].label).toBe('T Leave');
  });

  it('reads a message that is already converted', async () => {
    const message = { text: 'Hi', quick_replies: [{ title: 'A', payload: 'a' }] };
    const { blocks, buttons } = task({ message });
    expect(blocks[0].text).toBe('Hi');
    expect(await press(buttons[0])).toMatchObject({ event: 'message', message: { text: 'a' } });
  });

  it('does not show the visitor’s message that a task still carries', () => {
    const { blocks } = task({ text: 'Hi', message: { type: 'text', text: '/start' } });
    expect(blocks.map((block) => block.text)).toEqual(['Hi']);
  });

  it.each([
    [undefined, 'uk-UA', 'Вітаю, Ivy'],
    ['en', 'uk', 'Hello Ivy'],
    [undefined, 'fr', 'Hello Ivy'],
  ])('localises for the task’s language %s, else the visitor’s %s', (language, lang, text) => {
    const { blocks } = task({ text_id: 'hello', language, user: { name: 'Ivy' } }, { lang });
    expect(blocks).toEqual([{ kind: 'text', text, literal: true }]);
  });

  it('puts a value in once, as text', () => {
    const { blocks } = task({ text: '{{a}} {{n}}', a: "{{key}} {{t'hello}}", n: 0, key: 'secret' });
    expect(blocks[0].text).toBe("{{key}} {{t'hello}} 0");
  });

  it('reports a missing text, value or attachment, and a broken button where it is stored', () => {
    expect(task({ text_id: 'bye', attachment_id: 'menu' }).problems).toEqual([
      'text_id: "bye" is not in the localization, so the key shows',
      'attachment_id: not among the attachments, so it is left out',
    ]);
    const telegram = { type: 'keyboard', buttons: [['A', {}]] };
    expect(task({ text: 'Hi {{name}}', attachment: { telegram } }).problems).toEqual([
      'text: {{name}} has no value, so it is left blank',
      'attachment.telegram.buttons[0][1].text: missing, so this button is left out',
    ]);
  });

  const pattern = {
    attachment: {
      facebook: { type: 'carousel', items: [{ title: '{{n}} {{unit}}' }] },
      viber: {
        type: 'carousel',
        carouselRows: '1',
        carouselColumns: '6',
        items: [{ Rows: 1, ActionType: 'reply', ActionBody: 'none', Text: '{{n}} {{unit}}' }],
      },
      abc: {
        type: 'text_list_picker',
        maxItemsCountToShow: 5,
        items: [{ identifier: '/pick {{n}}', title: '{{n}} {{unit}}' }],
      },
    },
  };
  const dynamic = (channel, more = {}) =>
    task({ channel, attachment: pattern, items: numbered(170), unit: 'cm', ...more });
  const entriesOf = (block) => block.cards ?? block.sections.flatMap((section) => section.rows);

  it.each([
    ['facebook', 10],
    ['viber', 6],
    ['abc', 5],
  ])('repeats the %s template for each item, %i to a page', async (channel, pageSize) => {
    const { blocks, buttons, problems } = dynamic(channel);
    expect(problems).toEqual([]);
    expect(blocks).toMatchObject([{ pageSize }]);
    expect(entriesOf(blocks[0]).map((card) => card.title)).toEqual(
      numbered(170).map(({ n }) => `${n} cm`),
    );
    expect(buttons.map((button) => button.label)).toEqual(['🚪 Leave']);
    expect(await press(buttons[0])).toMatchObject({
      channel,
      event: 'command',
      message: { text: '/exit' },
    });
  });

  it('begins at currentPage and goes round, and can go without the exit button', () => {
    const { blocks, buttons } = dynamic('facebook', { currentPage: '3', disableExitButton: true });
    expect([blocks[0].cards[0].title, buttons]).toEqual(['21 cm', []]);
    expect(blocks[0].cards.at(-1).title).toBe('20 cm');
    expect(dynamic('facebook', { currentPage: 99 }).blocks[0].cards[0].title).toBe('161 cm');
  });

  it('answers a picked row with its identifier', async () => {
    const frame = await press(entriesOf(dynamic('abc').blocks[0])[120].choose);
    expect(frame.message.text).toBe('/pick 121');
  });

  it('turns a dynamic keyboard that outgrows a page into a list', () => {
    const attachment = {
      viber: { type: 'keyboard', buttons: [{ Text: '{{n}}', ActionBody: '{{n}}' }] },
    };
    const keyboard = (count) =>
      task({ attachment, items: numbered(count), disableExitButton: true });
    expect(keyboard(6).buttons).toHaveLength(6);
    expect(entriesOf(keyboard(7).blocks[0]).map((row) => row.choose.label)).toEqual([...'1234567']);
  });
});
