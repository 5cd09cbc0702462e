import { describe, expect, it } from 'vitest';
import { sign } from '../../../../src/server/connectors/corezoid.js';
import {
  account,
  diagrams,
  replySecret,
  startCorezoid,
} from '../../../support/platforms/corezoid.js';
import { startRelay } from '../../../support/relay.js';
import { samplesOf } from '../../../support/samples.js';
import { read } from '../wire.js';
import { causeIn, failure, post, using, visit } from './visitor.js';

const pageAt = (url, lang = 'en-GB') => ({ url, lang, title: 'Shop' });

async function setUp(keys = {}, who = {}) {
  const corezoid = await using(startCorezoid());
  const url = `${corezoid.url}/api/2/json/`;
  const relay = await startRelay({
    bot: { type: 'corezoid', url, ...account, ...diagrams, replySecret, ...keys },
  });
  corezoid.replyUrl = `${relay.url}/bot/corezoid`;
  const page = pageAt('https://shop.test/');
  const ivy = await visit(relay.url, { visitor: { name: 'Ivy Moss' }, page, ...who });
  const reply = (task, secret = replySecret) =>
    post(corezoid.replyUrl, { authorization: `Bearer ${secret}` }, task);
  return { corezoid, relay, ivy, reply, last: () => corezoid.tasks.at(-1) };
}

describe('Corezoid’s tasks', () => {
  it('are signed as OpenSSL computes it', () => {
    // printf '%s' '1700000000s3cret{"ops":[{"data":{"text":"Папороть 🌿"}}]}s3cret' | openssl dgst -sha1
    expect(sign(1700000000, 's3cret', '{"ops":[{"data":{"text":"Папороть 🌿"}}]}')).toBe(
      '9d397b2352b05c1c075f99c5b6306166b16791e3',
    );
  });

  it('tell of start, a command and a message, and the answers show', async () => {
    const { corezoid, ivy } = await setUp();
    const menu = await ivy.start();
    expect([menu.text, menu.buttons[0].label]).toEqual(['Welcome to Fernhill.', 'Our plants']);
    const { blocks, buttons } = await ivy.press(menu.buttons[0]);
    expect(blocks[1].cards.map(({ title }) => title)).toEqual(['Fern', 'Pothos']);
    expect(buttons.map(({ label }) => label)).toEqual(['🚪 Exit']);
    expect((await ivy.type('Папороть {{viber_token}}')).text).toBe(
      'You said Папороть {{viber_token}}.',
    );
    await ivy.type('/help');
    const who = { channel: 'web', chat_id: ivy.conversationId, language: 'en' };
    const task = (event, text) => ({
      ...who,
      first_name: 'Ivy',
      last_name: 'Moss',
      event,
      message: { type: 'text', text },
    });
    expect(corezoid.tasks).toEqual([
      task('start', '/start'),
      task('command', '/plants'),
      task('message', 'Папороть {{viber_token}}'),
      task('command', '/help'),
    ]);
    expect(JSON.stringify(ivy.all)).not.toContain('task-secret');
  });

  it('tell of a context from the page’s URL, its data or /start, once for each', async () => {
    const page = pageAt('https://shop.test/?from=spring%20sale');
    const { corezoid, ivy } = await setUp({ contextParam: 'from' }, { page });
    await ivy.start();
    await ivy.type('One');
    await ivy.type('Two', { visitor: { data: { context: 'cart' } } });
    await ivy.hear();
    await ivy.type('/start gift', { page: undefined });
    expect(corezoid.tasks.map(({ event, context }) => [event, context])).toEqual([
      ['context', 'spring sale'],
      ['message', undefined],
      ['context', 'cart'],
      ['message', undefined],
      ['context', 'gift'],
    ]);
  });

  it('carry files, places and phone numbers, and nothing that a visitor forges', async () => {
    const { ivy, last } = await setUp();
    const sent = async (saying) => (await saying, await ivy.hear(), last().message);
    const file = await ivy.upload('leaf.png', 'image/png');
    expect(await sent(ivy.utter({ kind: 'file', file, text: 'Spots' }))).toEqual({
      type: 'image',
      text: 'Spots',
      url: file.url,
      name: 'leaf.png',
    });
    const reply = { dialect: 'corezoid', value: {} };
    expect(
      await sent(ivy.utter({ kind: 'location', latitude: 50.4, longitude: 0, reply })),
    ).toMatchObject({ type: 'location', latitude: 50.4, longitude: 0 });
    expect(
      await sent(ivy.utter({ kind: 'form', text: '', values: { phone: '+380' }, reply })),
    ).toMatchObject({ type: 'contact', phone: '+380' });
    const forged = { channel: 'viber', chat_id: 'other', event: 'start', admin: true };
    await sent(ivy.say({ ...forged, message: { text: 'Hi', admin: true } }));
    expect(last()).toMatchObject({ channel: 'web', chat_id: ivy.conversationId, event: 'message' });
    expect(JSON.stringify(last())).not.toContain('admin');
  });

  it.each([
    [{ secret: 'wrong' }, 'bad_signature'],
    [{ process: 1 }, 'obj_id_not_found'],
  ])('fail plainly with %j, and the log has the code', async (keys, code) => {
    const { relay, ivy } = await setUp(keys);
    expect(await ivy.start()).toMatchObject(failure);
    expect(causeIn(relay)).toBe(`Corezoid refused the task (${code}).`);
  });
});

describe('Corezoid’s replies', () => {
  it('are in the task’s language, or else the visitor’s', async () => {
    const { ivy, reply } = await setUp({}, { page: pageAt('https://shop.test/', 'uk-UA') });
    await ivy.start();
    const task = { chat_id: ivy.conversationId, text_id: 'plants' };
    expect(await reply([task, { ...task, language: 'en' }])).toMatchObject({ status: 200 });
    expect([(await ivy.hear()).text, (await ivy.hear()).text]).toEqual([
      'Наші рослини',
      'Our plants',
    ]);
  });

  it('show every sample as the plain wire does, without the task’s other parameters', async () => {
    const { ivy, reply } = await setUp();
    await ivy.start();
    const bare = { type: 'quick_replies', buttons: [{ title: 'A', payload: 'a' }] };
    for (const { title, payload } of [...samplesOf('corezoid'), { payload: bare }]) {
      const task = { channel: 'web', ...payload, chat_id: ivy.conversationId, key: 'task-secret' };
      expect(await reply(task), title).toMatchObject({ status: 200, problems: [] });
      const { messages, frame } = await ivy.hear();
      expect(messages, title).toEqual(read({ ...task, id: frame.id }).messages);
      expect(JSON.stringify(frame)).not.toContain('task-secret');
    }
  });

  it('are refused whole, with the cause, or shown with their problems', async () => {
    const { ivy, reply } = await setUp();
    await ivy.start();
    const task = { chat_id: ivy.conversationId, text: 'Never' };
    expect((await reply(task, account.secret)).status).toBe(401);
    const deep = JSON.parse(`${'{"a":'.repeat(40)}1${'}'.repeat(40)}`);
    for (const [body, status, error] of [
      ['{', 400, 'Expected JSON: a task, or a list of up to 100.'],
      [Array(101).fill(task), 400, 'Expected JSON: a task, or a list of up to 100.'],
      [[task, { text: 'Hi' }], 400, '[1].chat_id: missing'],
      [{ ...task, chat_id: '0123456789abcdef' }, 404, 'chat_id: no such chat'],
      [{ chat_id: task.chat_id }, 400, 'payload: has no text or attachment to show'],
      [{ ...task, facebook: deep }, 400, 'payload: cannot be read (nested more than 32 deep)'],
    ]) {
      expect(await reply(body)).toMatchObject({ status, error });
    }
    expect(await reply({ ...task, text: 'Hi', attachment_id: 'lost' })).toMatchObject({
      status: 200,
      problems: ['attachment_id: not among the attachments, so it is left out'],
    });
    expect((await ivy.hear()).text).toBe('Hi');
  });
});
