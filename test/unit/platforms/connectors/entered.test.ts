import { describe, expect, it } from 'vitest';
import { completed, ran, signature, startBotStudio } from '../../../support/platforms/botstudio.js';
import { account, replySecret, startCorezoid } from '../../../support/platforms/corezoid.js';
import { standIn } from '../../../support/platforms/stand-in.js';
import { startRelay } from '../../../support/relay.js';
import { choice, frameOf, read } from '../wire.js';
import { failure, using, visit } from './visitor.js';

/** `send` resolves to the body of the bot's next call. */
async function connect(bot, config, handler?) {
  const relay = await startRelay({ bot: config, handler });
  const ivy = await visit(relay.url);
  const bodies = () => bot.calls.flatMap(({ json }) => json || []);
  async function send(utterance, more?) {
    const { length } = bodies();
    await ivy.utter(utterance, more);
    await expect.poll(() => bodies().length, { interval: 2 }).toBeGreaterThan(length);
    return bodies()[length];
  }
  return { bot, ivy, send };
}

async function plain(type, answer?, handler?) {
  const bot = await using(standIn(() => answer));
  return connect(bot, { type, url: bot.url }, handler);
}

const dynamicBlock = (type) => ({
  open: () => plain(type),
  read: (body) => ({ text: body.last_input_text, form: body.last_form }),
  file: (url, caption) => ({ last_input_text: `${url}\n${caption}` }),
});

/** Where each platform's bot finds the words, a form and a file. */
const platforms = {
  manychat: dynamicBlock('manychat'),
  absolutchat: dynamicBlock('absolutchat'),
  userlike: {
    open: () => plain('userlike'),
    read: ({ packet }) => ({ text: packet.payload.body, form: packet.payload.form }),
    file: (link, body) => ({ packet: { name: 'media', payload: { link, body } } }),
  },
  corezoid: {
    async open() {
      const bot = await using(startCorezoid());
      const url = `${bot.url}/api/2/json`;
      return connect(bot, { type: 'corezoid', url, ...account, replySecret });
    },
    read: ({ ops }) => ops[0].data.message,
    file: (url, text) => ({ ops: [{ data: { message: { url, text } } }] }),
  },
  botstudio: {
    async open() {
      const bot = await using(startBotStudio(() => [[ran('Reply'), completed]]));
      return connect(bot, { type: 'botstudio', url: bot.webhook, signature });
    },
    read: (body) => body,
    file: (url, caption) => ({ type: 'file', text: url, file: { url, caption } }),
  },
};

const values = { email: 'ivy@shop.test', phone: '+49', pots: 0, gift: false };
const booking = {
  kind: 'form',
  values,
  text: 'Email: ivy@shop.test\nPhone: +49\nPots: 0',
  reply: { dialect: 'tiledesk', value: 'book' },
};
const lime = { dialect: 'lime' };
const pressed = (payload) => choice(read(payload).buttons[0]);
const limeOption = (value) =>
  pressed({
    type: 'application/vnd.lime.select+json',
    content: { text: '?', options: [{ text: 'A', type: 'application/json', value }] },
  });

describe.each(Object.entries(platforms))('what a visitor enters reaches %s', (_, platform) => {
  const started = async () => {
    const chat = await platform.open();
    await chat.send({ kind: 'start' });
    return chat;
  };

  it('from the form before the chat, with or without a context', async () => {
    for (const visitor of [{}, { data: { context: 'sale' } }]) {
      const { send } = await platform.open();
      const body = await send({ kind: 'start', values }, { visitor });
      expect(platform.read(body).form).toEqual({ values });
    }
  });

  it('from a form, with its action, and a request for the phone number', async () => {
    const { send } = await started();
    const { text, form } = platform.read(await send(booking));
    expect([text, form]).toEqual([booking.text, { action: 'book', values }]);
    for (const dialect of ['telegram', 'viber', 'corezoid']) {
      const phone = { kind: 'form', values: { phone: '+1' }, text: '', reply: { dialect } };
      expect(platform.read(await send(phone)).text, dialect).toBe('+1');
    }
  });

  it('as a secret, a JSON value or several picks', async () => {
    const { send } = await started();
    const items = [...'abc'].map((identifier) => ({ title: identifier, identifier }));
    const section = { multipleSelection: true, items };
    const { reply } = read({ listPicker: { sections: [section, section] } }).blocks[0];
    const picks = { '0.0': true, '0.2': true, '1.1': true };
    for (const [utterance, text] of [
      [{ kind: 'text', text: '0042', secret: true, reply: lime }, '0042'],
      [limeOption({ size: 's' }), '{"size":"s"}'],
      [limeOption({ lat: 1, lon: 2, shop: 7 }), '{"lat":1,"lon":2,"shop":7}'],
      [{ kind: 'form', values: picks, text: '', reply }, 'a,c,b'],
    ]) {
      expect(platform.read(await send(utterance)).text).toBe(text);
    }
  });

  it('as a file with its caption, whichever dialect asked for it', async () => {
    const { ivy, send } = await started();
    const text = '[Like this](https://shop.test/fern)\nbut spotted';
    for (const type of ['image/png', 'application/pdf']) {
      const file = await ivy.upload('leaf (1)', type);
      const sent = (dialect) => send({ kind: 'file', file, text, reply: { dialect } });
      for (const dialect of ['tiledesk', 'lime', 'viber', 'corezoid', 'messenger']) {
        expect(await sent(dialect), dialect).toMatchObject(platform.file(file.url, text));
      }
      expect(platform.read(await sent('telegram')).text).toBe(`${file.url}\n${text}`);
    }
  });
});

describe('what a visitor enters', () => {
  it('has its own type for Bot Studio, and names no variable there', async () => {
    const { send } = await platforms.botstudio.open();
    const option = { label: 'A', value: { size: 's' } };
    const click = pressed({ packet: { name: 'bubbles', payload: { options: [option] } } });
    expect(await send(click)).toMatchObject({ type: 'button', text: '{"size":"s"}' });
    expect((await send({ kind: 'text', text: 'Elm', reply: lime })).type).toBe('text');
    const { type, form } = await send({ ...booking, values: { '{a}': '{b}' } });
    expect([type, form.values]).toEqual(['form', { '{\u2060a}': '{\u2060b}' }]);
  });

  it('reaches the handler that Userlike has handed over to', async () => {
    const heard = [];
    const forward = { packet: { name: 'forward_any' } };
    const { ivy } = await plain('userlike', forward, (message) => (heard.push(message), 'Noted'));
    await ivy.start();
    await ivy.utter(booking);
    await expect
      .poll(() => heard[1])
      .toMatchObject({
        text: booking.text,
        packet: { payload: { body: booking.text, form: { action: 'book', values } } },
      });
  });

  it('before the chat is in Userlike’s next start when the first one failed', async () => {
    const { bot, ivy, send } = await plain('userlike', 503);
    await ivy.utter({ kind: 'start', values });
    expect(await ivy.hear()).toMatchObject(failure);
    bot.intercept = () => '';
    const { packet } = await send({ kind: 'text', text: 'Hi' });
    expect(packet).toEqual({ name: 'start', payload: { form: { values } } });
  });

  it('fills last_input_text of a ManyChat callback without the relay too', async () => {
    const callback = { url: '/photo', payload: { said: '{{last_input_text}}' } };
    const { reply } = read({
      version: 'v2',
      content: { external_message_callback: callback },
    }).input;
    const file = { url: '/leaf.png', name: 'leaf.png', mime: 'image/png', bytes: 4 };
    const { payload } = await frameOf({ kind: 'file', file, text: 'Spots', reply });
    expect(payload).toEqual({ said: '/leaf.png\nSpots' });
  });
});
