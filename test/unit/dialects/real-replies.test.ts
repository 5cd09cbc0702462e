import { describe, expect, it } from 'vitest';
import { decodeAll } from '../../../src/dialects/all.js';
import { Field } from '../../../src/dialects/field.js';
import { decodeLazily, encodeLazily } from '../../../src/dialects/lazy.js';
import { readCompletion } from '../../../src/dialects/openai/index.js';
import { readItems } from '../../../src/dialects/rasa/index.js';
import { Writer } from '../../../src/dialects/turns/writer.js';
import { textOf } from '../../../src/model/message.js';

/** Decodes as a browser does, and checks that Node does the same. */
async function decoded(payload: unknown, options = {}) {
  const [lazily] = await decodeLazily(payload, options);
  const delivery = { ...lazily, payload: undefined };
  const [{ dialect, ...whole }] = decodeAll(payload, options);
  expect(delivery).toEqual(whole);
  const messages = delivery.events.flatMap((event) => event.message ?? []);
  const labels = messages.flatMap(({ buttons = [] }) => buttons.map(({ label }) => label));
  return { ...delivery, dialect, messages, labels, text: messages.map(textOf).join('\n') };
}

function written(read, records: unknown[]) {
  const events = [];
  const writer = new Writer({
    emit: (event) => events.push(event),
    claimId: () => 'm',
    receive() {},
  });
  const reader = read(writer);
  for (const record of records) reader.read(new Field(record));
  reader.end?.();
  const blocks = events.flatMap(({ block }) => block ?? []);
  return [...new Map(blocks.map((block, at) => [block.id ?? at, block])).values()];
}

describe('closing bullets', () => {
  it.each([
    '* **Light:** indirect\n* **Water:** weekly',
    '* Water weekly\n* Run `mist` daily',
    '* Read [the guide](/care) first\n* Repot',
    '* See https://shop.test/care for more',
    '* Keep the soil damp but never wet.\n* Turn the pot once a week in summer.',
    '* *Nephrolepis* is easy\n* *Adiantum* is hard',
    '* __Light__ first\n* Repot',
    '* Try _Adiantum_\n* Repot',
    '* Water it weekly.\n* Mist it.',
    '* Water it.\n* Keep the soil moist but never let it stand in water.\n* Mist it.',
    '* 土が乾いたらたっぷりと水をあげてください。',
  ])('are a list in %j', async (list) => {
    const text = `Ferns need:\n\n${list}`;
    expect(await decoded(text)).toMatchObject({ text, labels: [] });
    expect((await decoded(text, { microlanguage: true })).labels).toHaveLength(
      list.split('\n').length,
    );
  });

  it.each([
    ['* Yes, please.\n* No', ['Yes, please.', 'No']],
    ['* I would like to talk to a person\n* Where is my order from last week?', 2],
    ['* Keep the soil damp but never wet.\n* Other', 2],
    ['* [Care](https://shop.test)\n* Guide > https://shop.test/__a__', ['Care', 'Guide']],
    ['* Yes, please.\n* No, thanks.', 2],
    ['* Tell me more...\n* Go on...', 2],
    ['* Dial *100*1#\n* my_order_id', 2],
    ['* 5* hotels\n* 2 * 3', 2],
    ['* **Buy** now tdIntent:buy\n* Later', 2],
  ])('are buttons in %j', async (list, expected) => {
    const { text, labels } = await decoded(`Pick:\n${list}`);
    expect([text, Array.isArray(expected) ? labels : labels.length]).toEqual(['Pick:', expected]);
  });

  it('are buttons when short sentences answer a question', async () => {
    expect((await decoded('What now?\n\n* Track my order.\n* Call me.')).labels).toHaveLength(2);
  });
});

describe('microlanguage', () => {
  const tags = '* Yes\n* Buy tdIntent:buy\ntdImage:/a.png\n\\split\nor \\agent\n\n\\close\n* No';

  it.each([
    `<think>\n${tags}\n</think>\n\nNine.`,
    `<Reasoning>Plan:\n${tags}</Reasoning>\nNine.`,
    `${tags}\n</think>\nNine.`,
    `Let me look.\n<thinking>\n${tags}\n</thinking>`,
    `<think>\n${tags}`,
    '<think>Plan:\n* check\n* be brief</think>\nNine.',
    `Run: \`\`\`sh\n${tags}\n\`\`\``,
    `\`\`\`md\n\`\`\`sh\n${tags}\n\`\`\`\n\`\`\`\n\nDone.`,
  ])('is not read in the reasoning or code of %j', async (text) => {
    for (const options of [{}, { microlanguage: true }]) {
      const { events, problems } = await decoded(text, options);
      const message = { blocks: [{ kind: 'text', text }] };
      expect([events, problems]).toEqual([[{ type: 'message', message }], []]);
    }
  });

  it.each([
    ['<think>Plan:\n* check\n* be brief</think>Well?\n* Yes\n* No', 'Well?'],
    ['<think>\n* check\n</think>* Yes\n* No', ''],
    ['<think>\n```\n</think>\nWell?\n* Yes\n* No', 'Well?'],
    ['```js\nlet a;```\n* Yes\n* No', '```js\nlet a;```'],
    ['Run: ```sh\nls\n```\n* Yes\n* No', 'Run: ```sh\nls\n```'],
  ])('is read after that in %j', async (reply, text) => {
    expect(await decoded(reply)).toMatchObject({ text, labels: ['Yes', 'No'] });
  });

  it('has its effects on either side of reasoning', async () => {
    const { events } = await decoded('Hi\n\\split\n<think>\n\\close\n</think>Bye \\agent');
    expect(events.map(({ type }) => type)).toEqual(['message', 'wait', 'message', 'handoff']);
  });

  it('splits at no blank line of reasoning', async () => {
    const text = '<think>a\n\nb</think>\nOne\n\nTwo';
    expect((await decoded({ text, attributes: { splits: true } })).text).toBe('One\nTwo');
  });
});

it('takes no line break from TeX or a path in one-line text', async () => {
  const text = String.raw`$a \neq \nabla\nu$ in %APPDATA%\npm`;
  expect((await decoded(String.raw`Hi\nnow ${text}`)).text).toBe(`Hi\nnow ${text}`);
});

describe('a reply in an unknown shape', () => {
  it.each([
    ...['response', 'output', 'answer', 'reply', 'message', 'content', 'result'].flatMap((key) => [
      { [key]: 'Hello' },
      { data: { [key]: 'Hello' } },
    ]),
    { Response: 'Hello', session_id: 's', token: 'secret' },
    { status: 200, message: 'success', data: { answer: 'Hello' } },
    { status: 'ok', message: 'OK', result: 'Hello' },
    { success: true, message: 'Here you are', content: 'Hello' },
    { message: 'Hello', result: 'Success' },
    { message: 'Hello', data: 'ok' },
    { message: 'Request processed successfully.', choices: [{ text: 'Hello' }] },
    { message: { text: '' }, data: { message: 'ok', result: { content: 'Hello' } } },
    { chat_id: 7, version: 2, answer: 'Hello' },
    { type: 'bot', message: 'Hello', error: null },
    { message: { role: 'assistant', content: 'Hello' }, done: true },
    { choices: [{ message: { content: 'Hello' } }] },
    {
      content: [
        { type: 'thinking', text: 'Hm' },
        { type: 'text', text: 'Hello' },
      ],
    },
  ])('shows the words of %j', async (payload) => {
    expect(await decoded(payload)).toMatchObject({ text: 'Hello', problems: [] });
  });

  it.each([
    { message: 'OK' },
    { result: 'OK', message: 'success' },
    { reply: 'OK', message: 'Hi' },
  ])('shows a word that could be a status when it is the answer of %j', async (payload) =>
    expect((await decoded(payload)).text).toBe('OK'),
  );

  it('keeps its buttons and its tags', async () => {
    expect((await decoded({ reply: 'Hi', buttons: ['Yes'] })).labels).toEqual(['Yes']);
    expect((await decoded({ data: { answer: 'Hi\n* Yes' } })).labels).toEqual(['Yes']);
  });

  it.each([
    { error: 'KeyError', message: 'Traceback' },
    { success: false, message: 'No such key' },
    { statusCode: 500, message: 'Internal Server Error' },
    { role: 'user', content: 'Hello' },
    { session: 's', token: 'secret' },
  ])('shows nothing of %j, and says so', async (payload) => {
    expect(await decoded(payload)).toMatchObject({ events: [], problems: [{ path: '' }] });
  });

  it('passes over a keep-alive in silence', async () => {
    expect(await decoded({ type: 'ping', message: 'alive' })).toMatchObject({
      events: [],
      problems: [],
    });
  });

  it('leaves a payload that has text, and one of the owner’s types, as they are', async () => {
    expect((await decoded({ text: 'Hello', response: 'ok' })).text).toBe('Hello');
    const order = { type: 'order', content: 'Hello' };
    const { messages } = await decoded(order, { customTypes: ['order'] });
    expect(messages[0].blocks).toEqual([{ kind: 'custom', name: 'order', data: order }]);
  });
});

it('puts the sources of a whole message under its text', async () => {
  const { messages } = await decoded({ answer: 'Shade [1].', sources: ['https://shop.test'] });
  expect(messages[0].blocks).toMatchObject([{ kind: 'text' }, { kind: 'sources' }]);
});

describe('WhatsApp', () => {
  const message = (type: string, body: unknown, more = {}) => ({
    messaging_product: 'whatsapp',
    to: '1555',
    type,
    [type]: body,
    ...more,
  });
  async function answerTo(button) {
    const utterance = { kind: 'choice', text: button.label, reply: button.intent.reply } as const;
    const frame = await encodeLazily({ id: 'i', conversationId: 'c', utterance, visitor: {} });
    expect(frame).toMatchObject({ id: 'i', object: 'whatsapp_business_account' });
    return frame.entry[0].changes[0].value.messages;
  }

  it('draws text, with or without naming the product', async () => {
    const shown = { dialect: 'whatsapp', text: '**Hello**', problems: [] };
    expect(await decoded(message('text', { body: '*Hello*', preview_url: false }))).toMatchObject(
      shown,
    );
    expect(await decoded({ type: 'text', text: { body: '*Hello*' } })).toMatchObject(shown);
  });

  it('answers a button and a row of a list as its webhook does', async () => {
    const body = { text: 'Pick' };
    const buttons = [{ type: 'reply', reply: { id: 'y', title: 'Yes' } }];
    const asked = await decoded(
      message('interactive', { type: 'button', body, action: { buttons } }),
    );
    expect(await answerTo(asked.messages[0].buttons[0])).toEqual([
      {
        from: 'c',
        id: 'i',
        type: 'interactive',
        interactive: { type: 'button_reply', button_reply: { id: 'y', title: 'Yes' } },
      },
    ]);
    const sections = [{ rows: [{ id: 'f', title: 'Fern' }] }];
    const list = await decoded(
      message('interactive', { type: 'list', body, action: { sections } }),
    );
    expect(await answerTo(list.messages[0].blocks[1].sections[0].rows[0].choose)).toMatchObject([
      { interactive: { type: 'list_reply', list_reply: { id: 'f', title: 'Fern' } } },
    ]);
  });

  it('fills a template, and answers its button', async () => {
    const components = [
      { type: 'body', parameters: [{ type: 'text', text: 'Ada' }] },
      { type: 'button', sub_type: 'quick_reply', index: '0', parameters: [{ payload: 'stop' }] },
    ];
    const template = { name: 'greeting', language: { code: 'en' }, components };
    const templateContent = {
      components: [
        { type: 'BODY', text: 'Hello {{1}}' },
        { type: 'BUTTONS', buttons: [{ type: 'QUICK_REPLY', text: 'Stop' }] },
      ],
    };
    const { text, messages } = await decoded(message('template', template, { templateContent }));
    expect(text).toBe('Hello Ada');
    expect(await answerTo(messages[0].buttons[0])).toMatchObject([
      { type: 'button', button: { payload: 'stop', text: 'Stop' } },
    ]);
    expect((await decoded(message('template', template))).text).toBe('Ada');
    expect((await decoded(message('template', { name: 'greeting' }))).text).toBe('greeting');
  });

  it.each([
    [message('image', { link: '/a.png', caption: 'A' }), ['image', 'text']],
    [
      message('contacts', [{ name: { formatted_name: 'Ivy' }, phones: [{ phone: '1' }] }]),
      ['contact'],
    ],
    [message('text', { body: 'Yes' }, { context: { message_id: 'm' } }), ['quote', 'text']],
  ])('draws %j', async (payload, kinds) => {
    expect((await decoded(payload)).messages[0].blocks.map(({ kind }) => kind)).toEqual(kinds);
  });

  it('reads a reaction and a read receipt', async () => {
    expect(
      (await decoded(message('reaction', { message_id: 'm', emoji: '👍' }))).events,
    ).toMatchObject([{ type: 'reaction', id: 'm', emoji: '👍' }]);
    const read = { messaging_product: 'whatsapp', status: 'read', message_id: 'm' };
    expect((await decoded({ ...read, typing_indicator: { type: 'text' } })).events).toEqual([
      { type: 'receipt', id: 'm', state: 'read' },
      { type: 'typing', on: true },
    ]);
  });
});

describe('LIME', () => {
  it.each([
    ['*Opening hours*\nNine to five', '**Opening hours**\nNine to five'],
    ['🕘 *Opening hours*:', '🕘 **Opening hours**:'],
    ['It is *very* near\n**Bold**\n* Item *\n```\n*code*\n```'],
  ])('makes a starred line of %j bold, and nothing else', async (content, text = content) => {
    expect((await decoded({ type: 'text/plain', content })).text).toBe(text);
  });

  it('gives a reaction its quote, for when the message is not in the log', async () => {
    const inReactionTo = { id: 'gone', type: 'text/plain', value: 'Thanks' };
    const type = 'application/vnd.lime.reaction+json';
    const { events } = await decoded({ id: 'r', type, content: { emoji: '👍', inReactionTo } });
    const blocks = [{ kind: 'quote', text: 'Thanks' }, { text: '👍' }];
    expect(events).toMatchObject([{ type: 'reaction', id: 'gone', fallback: { id: 'r', blocks } }]);
  });
});

describe('a video on YouTube', () => {
  const url = 'https://youtu.be/abc';
  const player = { kind: 'frame', url: 'https://www.youtube.com/embed/abc' };

  it('gets a player from Rasa', () => {
    const attachment = (src) => ({ attachment: { type: 'video', payload: { src } } });
    const blocks = written(readItems, [attachment(url), attachment('/a.mp4')]);
    expect(blocks).toMatchObject([player, { kind: 'video' }]);
  });

  it.each([
    { message: { attachment: { type: 'video', payload: { url } } } },
    { messaging_product: 'whatsapp', type: 'video', video: { link: url } },
    { type: 'application/vnd.lime.media-link+json', content: { type: 'video/mp4', uri: url } },
  ])('gets a player in %j', async (payload) => {
    expect((await decoded(payload)).messages[0].blocks).toMatchObject([player]);
  });
});

describe('a completion that never closes its reasoning', () => {
  const chunk = (content: string, finish_reason?: string) => ({
    choices: [{ delta: { content }, finish_reason }],
  });

  it('is the answer when it ends in order', () => {
    const blocks = written(readCompletion, [
      chunk('<thinking>We open'),
      chunk(' at nine.', 'stop'),
    ]);
    expect(blocks).toMatchObject([
      { kind: 'step', text: '', state: 'done' },
      { text: 'We open at nine.' },
    ]);
  });

  it('stays reasoning when it is cut', () => {
    const blocks = written(readCompletion, [chunk('<think>The prompt says')]);
    expect(blocks).toMatchObject([{ kind: 'step', text: 'The prompt says' }]);
  });
});
