import type { ServerResponse } from 'node:http';
import { setImmediate } from 'node:timers/promises';
import { startSite } from '../../support/site.js';
import { countTimers, expect, quiet, sent, test } from './fixtures.js';

/** Leaves each POST unanswered, and returns their responses as they come. */
function holdReplies(server) {
  const held: ServerResponse[] = [];
  server.handlers.post = (_, response) => held.push(response);
  return async (count = 1) => {
    await expect.poll(() => held.length).toBe(count);
    return held[count - 1];
  };
}

test('C1 C2 C6 after a drop: the same conversation, each id once, one start', async ({
  page,
  load,
  chat,
  server,
}) => {
  const log = [{ id: 'a', text: 'Welcome' }];
  server.handlers.frame = undefined;
  server.handlers.connected = (socket) => log.forEach((each) => socket.send(JSON.stringify(each)));
  await load({ endpoint: server.ws, greeting: 'Hello there' });
  await chat.open();
  await expect(chat).toHaveTranscript(['Hello there', 'Welcome']);
  await expect.poll(server.heard).toEqual(['start']);

  log.push({ id: 'b', text: 'Queued meanwhile' });
  server.drop();
  await expect(chat).toHaveTranscript(['Hello there', 'Welcome', 'Queued meanwhile']);

  await chat.close();
  await chat.open();
  await page.reload();
  await chat.say('Still me');
  await expect.poll(server.heard).toEqual(['start', 'Still me']);
  await expect(chat).toHaveTranscript(['Hello there', 'Welcome', 'Queued', sent('Still me')]);
  const ids = server.urls.map(({ searchParams }) => searchParams.get('conversationId'));
  expect(ids).toEqual(Array(3).fill(server.frames[0].conversationId));
});

test('C3 a message to a bot that is down is marked, kept, and delivered once on Retry', async ({
  page,
  load,
  chat,
  bot,
}) => {
  await load(quiet);
  await bot.setOffline(true);
  await chat.say('hello');
  await expect(chat).toHaveTranscript([{ text: 'hello', status: 'failed' }]);
  await bot.setOffline(false);
  await page.reload();
  await expect(chat.messages()).toContainText('Not sent.');
  await chat.messages().getByRole('button', { name: 'Retry' }).click();
  await expect(chat).toHaveTranscript([sent('hello')]);
  expect(bot.received.map(({ text }) => text)).toEqual(['hello']);
});

test('C4 the order of arrival holds against a slow clock and tied times', async ({
  page,
  load,
  chat,
  bot,
}) => {
  const now = Date.now();
  await page.clock.setFixedTime(now - 600_000);
  bot.answer('first', [
    { id: 'z', text: 'second', timestamp: now },
    { id: 'a', text: 'third', timestamp: now },
  ]);
  await load(quiet);
  await chat.say('first');
  await chat.reply('third');
  await chat.say('fourth');
  const order = ['first', 'second', 'third', 'fourth'];
  await expect(chat).toHaveTranscript(order);
  await page.reload();
  await expect(chat).toHaveTranscript(order);
});

test('C7 a reply that arrives byte by byte is intact', async ({ page, load, chat, server }) => {
  const reply = holdReplies(server);
  await page.addInitScript(() => {
    const { decode } = TextDecoder.prototype;
    window.reads = 0;
    TextDecoder.prototype.decode = function (...args) {
      window.reads++;
      return decode.apply(this, args);
    };
  });
  await load({ ...quiet, endpoint: server.http });
  await chat.say('tea');
  const response = (await reply()).writeHead(200, { 'content-type': 'application/json' });
  for (const [at, byte] of Buffer.from('{"text":"ž茶🙂"}').entries()) {
    response.write(Buffer.of(byte));
    // Or the network would join the bytes again.
    while ((await page.evaluate('reads')) <= at) await setImmediate();
  }
  response.end();
  await expect(chat).toHaveTranscript(['tea', /^ž茶🙂$/u]);
});

test('C8 an empty 200, unknown JSON and an HTML 502 leave no bubble and no dots', async ({
  load,
  chat,
  server,
}) => {
  const reply = holdReplies(server);
  await load({ ...quiet, endpoint: server.http });
  const answers = [
    ['empty', 200, ''],
    ['unknown', 200, '{"x":1}'],
    ['gateway', 502, '<html><h1>Bad Gateway</h1></html>'],
    ['next', 200, 'Here again'],
  ] as const;
  for (const [at, [text, status, body]] of answers.entries()) {
    await chat.say(text);
    await expect(chat.part('typing')).toBeVisible();
    (await reply(at + 1)).writeHead(status).end(body);
    await expect(chat.part('typing')).toBeHidden();
  }
  const failed = { text: 'gateway', status: 'failed' } as const;
  await expect(chat).toHaveTranscript([sent('empty'), sent('unknown'), failed, 'next', 'Here']);
  await expect(chat.part('log')).toContainText('Something went wrong on our side.');
  await expect(chat.part('panel')).not.toContainText('Bad Gateway');
});

test('C9 a reply may take 45 s, and then no timer runs', async ({
  page,
  load,
  chat,
  server,
  errors,
}) => {
  const reply = holdReplies(server);
  await page.clock.install();
  const timers = await countTimers(page);
  await load({ ...quiet, endpoint: server.http });
  await chat.say('Think hard');
  const response = await reply();
  expect(await timers()).toBeGreaterThan(0);
  await page.clock.fastForward(45_000);
  await expect(chat.part('typing')).toBeVisible();
  response.end('42');
  await expect(chat).toHaveTranscript([sent('Think hard'), '42']);
  expect([server.heard(), errors]).toEqual([['Think hard'], []]);
  await expect.poll(timers).toBe(0);
});

test('C10 dots end at the reply, or after a silence', async ({ page, load, chat, bot, site }) => {
  await page.clock.install();
  await load({ ...quiet, endpoint: await bot.listen(`ws://127.0.0.1:${site.port}/bot`) });
  for (const end of [() => bot.push('Found it'), () => page.clock.fastForward(20_000)]) {
    await bot.push({ control: 'typing', on: true });
    await expect(chat.part('typing')).toBeVisible();
    await end();
    await expect(chat.part('typing')).toBeHidden();
  }
});

test('C12 a stream that breaks keeps its text, and is asked for again only on Retry', async ({
  page,
  load,
  chat,
  server,
}) => {
  const reply = holdReplies(server);
  await page.clock.install();
  await load({ ...quiet, endpoint: server.http });
  await chat.say('Tell me');
  const response = (await reply()).writeHead(200, { 'content-type': 'text/event-stream' });
  response.write('data: {"id":"m","delta":"Ferns like"}\n\n');
  await expect(chat).toHaveTranscript(['Tell me', 'Ferns like']);
  response.destroy();
  await expect(chat.messages('bot')).toContainText('The reply was cut short.');
  await page.clock.runFor(300_000);
  await page.reload();
  await expect(chat).toHaveTranscript([sent('Tell me'), 'Ferns like']);
  expect(server.heard()).toEqual(['Tell me']);

  await chat.messages('bot').getByRole('button', { name: 'Retry' }).click();
  const again = (await reply(2)).writeHead(200, { 'content-type': 'application/x-ndjson' });
  again.end('{"id":"m","delta":"Ferns like shade"}\n{"id":"m","done":true}\n');
  await expect(chat).toHaveTranscript(['Tell me', /^Ferns like shade$/]);
});

test('replies whose dialect cannot load show their words, and are whole after a reload', async ({
  page,
  load,
  chat,
  server,
}) => {
  await page.route(/\/lime-[\w-]+\.js/, (route) => route.fulfill({ status: 404 }));
  const content = { text: 'Which?', options: [{ text: 'Fern' }] };
  const attachment = { buttons: [{ type: 'text', value: 'More' }] };
  const frames = [
    { type: 'application/vnd.lime.select+json', content },
    { id: 'm', delta: 'Water **week' },
    { id: 'm', delta: 'ly**' },
    { id: 'm', done: true, attributes: { attachment } },
    { text: 'Anything else?' },
  ];
  server.handlers.frame = (_, socket) =>
    frames.forEach((each) => socket.send(JSON.stringify(each)));
  await load({ open: '', endpoint: server.ws });
  await expect(chat).toHaveTranscript([/Which\?\s+Fern/, 'Water **weekly**', 'else?']);
  await page.goto('about:blank');
  await page.unrouteAll();
  await page.goBack();
  await expect(chat).toHaveTranscript([
    { text: 'Which?', buttons: ['Fern'] },
    { text: /^Water weekly$/, buttons: ['More'] },
    'else?',
  ]);
  expect(server.heard()).toEqual(['start']);
});

test('a failure gives the visitor a sentence and the owner its cause', async ({
  page,
  load,
  chat,
  errors,
}) => {
  const backend = await startSite();
  const cors = { 'access-control-allow-origin': '*', 'access-control-allow-headers': '*' };
  const ours = 'Something went wrong on our side.';
  const failures = [
    [(reply) => reply.writeHead(500, cors).end('no database'), ours, 'answered 500 no database'],
    [
      (reply) => reply.writeHead(200, { ...cors, 'content-type': 'text/html' }).end('<html>Shop'),
      ours,
      'answered 200 with an HTML page',
    ],
    [(reply) => reply.end('No CORS header'), 'Couldn’t reach the chat.', 'CORS'],
    [() => page.clock.fastForward(120_000), 'took too long', 'did not answer in 120 s'],
  ] as const;
  const warnings: string[] = [];
  page.on('console', (line) => line.type() === 'warning' && warnings.push(line.text()));
  await page.clock.install();
  await load({ ...quiet, endpoint: `${backend.url}/chat?key=private` });

  for (const [at, [answer, sentence, cause]] of failures.entries()) {
    backend.route('/chat', ({ method }, reply) =>
      method === 'OPTIONS' ? reply.writeHead(204, cors).end() : answer(reply),
    );
    await chat.say(`Order ${at}`);
    const message = chat.messages().nth(at);
    await expect(message).toContainText(sentence);
    await expect(message).toContainText(`Order ${at}`);
    await expect(message).toHaveAttribute('data-status', 'failed');
    await expect.poll(() => errors[at]).toContain(cause);
    expect(warnings).toContain(`Tessera: ${errors[at]}`);
  }
  expect(errors.join()).not.toContain('private');
  await backend.close();
});
