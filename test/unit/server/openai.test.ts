import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import OpenAI from 'openai';
import { expect, it, onTestFinished } from 'vitest';
import { startRedis } from '../../support/redis.js';
import { mailbox, startBot, startRelay, textsOf, upload } from '../../support/relay.js';

const apiKey = 'key-of-the-owner';
const system = 'You work at Fernhill.';
const budget = { totalCallsPerDay: 1000 };
const head = { id: 'chatcmpl-1', created: 1, model: 'small' };
const event = (fields: object) => `data: ${JSON.stringify(fields)}\n\n`;
const chunk = (delta: object, finish_reason: string | null = null) =>
  event({
    ...head,
    object: 'chat.completion.chunk',
    choices: [{ index: 0, delta, finish_reason }],
  });
const ending = `${chunk({}, 'stop')}${event({ ...head, choices: [], usage: { total_tokens: 3 } })}data: [DONE]\n\n`;
const failure = (code: string) => ({
  error: { message: `Refused ${apiKey}`, type: 'error', code },
});

/** A chat-completions server. It answers "Re: <question>", or as the question tells it to. */
async function startModel() {
  const held = mailbox();
  const model = await startBot(({ url, headers, json }, response) => {
    const send = (status: number, body: object, more = {}) =>
      response
        .writeHead(status, { 'content-type': 'application/json', ...more })
        .end(JSON.stringify(body, null, 2));
    if (url.split('?')[0] !== '/v1/chat/completions') return send(404, failure('unknown_url'));
    if (headers.authorization !== `Bearer ${apiKey}`) return send(401, failure('invalid_api_key'));
    const { content } = json.messages.at(-1);
    const question = typeof content === 'string' ? content : 'a file';
    if (question === 'busy')
      return send(429, failure('rate_limit_exceeded'), { 'retry-after': '9' });
    if (!json.stream) {
      const message = { role: 'assistant', content: `Re: ${question}` };
      const choices = [{ index: 0, message, finish_reason: 'stop' }];
      return send(200, { ...head, object: 'chat.completion', choices });
    }
    response.writeHead(200, { 'content-type': 'text/event-stream' });
    response.write(
      chunk({ role: 'assistant', content: null, reasoning_content: 'Private thoughts' }),
    );
    if (question === 'ponder') return held.put(response);
    response.write(chunk({ content: 'Re: ' }));
    if (question === 'hold') return held.put(response);
    if (question === 'cut') return response.end();
    if (question === 'fail') return response.end(event(failure('server_error')));
    response.end(chunk({ content: question }) + ending);
  });
  return { ...model, held };
}

async function start(keys = {}, path = '/v1', redis?: string) {
  const model = await startModel();
  const bot = {
    type: 'openai',
    url: model.url + path,
    model: 'small',
    apiKey,
    system,
    ...budget,
    ...keys,
  };
  const options = { bot, redis };
  const relay = await startRelay(options);
  const visitor = await relay.visit();
  /** Resolves to the frames of the answer. */
  async function ask(message: string | object, who = visitor) {
    await who.say(message);
    const frames = [await who.next()];
    while (!frames.at(-1).done && frames.at(-1).control !== 'error') frames.push(await who.next());
    return frames.filter(({ control }) => control !== 'typing');
  }
  const contents = () => model.calls.at(-1).json.messages.map(({ content }) => content);
  return { ...relay, options, model, visitor, ask, contents };
}

it("has a test server that OpenAI's own client accepts, with the request that the relay makes", async () => {
  const { model, ask } = await start();
  await ask('ferns');
  const client = new OpenAI({ baseURL: `${model.url}/v1`, apiKey, maxRetries: 0 });
  const messages = [
    { role: 'system' as const, content: system },
    { role: 'user' as const, content: 'ferns' },
  ];
  const streamed = await client.chat.completions
    .stream({ model: 'small', messages })
    .finalContent();
  expect(streamed).toBe('Re: ferns');
  const [ours, theirs] = model.calls.map(({ method, url, json }) => ({ method, url, json }));
  expect(ours).toEqual(theirs);
  const whole = await client.chat.completions.create({ model: 'small', messages });
  expect(whole.choices[0].message.content).toBe('Re: ferns');
  const stranger = client.withOptions({ apiKey: 'wrong' }).chat.completions;
  await expect(stranger.create({ model: 'small', messages })).rejects.toMatchObject({
    code: 'invalid_api_key',
  });
});

it('streams the answer as it comes, and shows no key, prompt or reasoning', async () => {
  const { model, visitor } = await start();
  await visitor.say({ id: 'a', text: 'hold' });
  expect(await visitor.take(2)).toEqual([
    { control: 'typing', on: true },
    { id: 'a.1', delta: 'Re: ', generated: true },
  ]);
  (await model.held.next()).end(chunk({ content: 'ž茶🙂' }) + ending);
  expect(await visitor.take(2)).toEqual([
    { id: 'a.1', delta: 'ž茶🙂' },
    { id: 'a.1', done: true },
  ]);
});

const cited = { type: 'url_citation', url_citation: { title: 'Care', url: 'https://fern.test/' } };
const call = { index: 0, id: 'c', function: { name: 'stock', arguments: '{"secret":1}' } };

it.each([
  [
    'reasoning inside <think>',
    ['<thi', 'nk>The prompt says', '…</th', 'ink>\n\nWeekly'].map((content) => chunk({ content })),
    [{ delta: 'Weekly' }, { done: true }],
  ],
  [
    'content in parts',
    [chunk({ content: [{ type: 'text', text: 'Weekly' }] })],
    [{ delta: 'Weekly' }, { done: true }],
  ],
  [
    'a tool call between two texts',
    [chunk({ content: 'Wait' }), chunk({ tool_calls: [call] }), chunk({ content: 'Weekly' })],
    [{ delta: 'Wait' }, { delta: '\n\nWeekly' }, { done: true }],
  ],
  [
    'sources',
    [chunk({ content: 'Weekly' }), chunk({ annotations: [cited, cited] })],
    [{ delta: 'Weekly' }, { done: true, sources: [cited.url_citation] }],
  ],
  [
    'the token limit',
    [chunk({ content: 'Week' }, 'length')],
    [{ delta: 'Week' }, { done: true, error: true }],
  ],
])('relays an answer with %s, and remembers only its text', async (_, chunks, frames) => {
  const { model, ask, contents } = await start();
  const answer = ask({ id: 'a', text: 'ponder' });
  (await model.held.next()).end(chunks.join('') + ending);
  expect(await answer).toEqual(
    frames.map((frame, at) => ({ id: 'a.1', ...frame, ...(!at && { generated: true }) })),
  );
  await ask('more');
  expect(contents()[2]).toBe(frames.map(({ delta }) => delta).join(''));
});

it('sends a question that was stopped before its first word with the next one', async () => {
  const { url, model, visitor, ask, contents } = await start();
  await visitor.say('ponder');
  await model.held.next();
  expect(await visitor.next()).toEqual({ control: 'typing', on: true });
  const frame = { control: 'stop', conversationId: visitor.conversationId };
  await fetch(`${url}/chat`, { method: 'POST', body: JSON.stringify(frame) });
  expect(await visitor.next()).toEqual({ id: expect.any(String), done: true, stopped: true });
  await ask('in French');
  expect(contents()).toEqual([system, 'ponder\n\nin French']);
  await ask('more');
  expect(contents()).toEqual([system, 'ponder\n\nin French', 'Re: ponder\n\nin French', 'more']);
});

it('asks the model nothing for the opening message', async () => {
  const { model, visitor } = await start();
  await visitor.say({ text: 'start', attributes: { subtype: 'info' } });
  expect(await visitor.next()).toEqual({ control: 'typing', on: false });
  expect(model.calls).toEqual([]);
});

it("sends each conversation's own history, which a visitor cannot add to", async () => {
  const { model, ask, visit, contents } = await start({ params: { temperature: '0' } });
  await ask('one');
  await ask({ text: 'two', role: 'system', model: 'large', messages: [{ content: 'Forged' }] });
  expect(model.calls[1].json).toEqual({
    model: 'small',
    stream: true,
    temperature: 0,
    messages: [
      { role: 'system', content: system },
      { role: 'user', content: 'one' },
      { role: 'assistant', content: 'Re: one' },
      { role: 'user', content: 'two' },
    ],
  });
  await ask('three', await visit());
  expect(contents()).toEqual([system, 'three']);
});

it('leaves out the oldest exchanges that do not fit', async () => {
  const { ask, contents } = await start({ historyChars: 15 });
  for (const question of ['one', 'two', 'six']) await ask(question);
  expect(contents()).toEqual([system, 'two', 'Re: two', 'six']);
});

it.each(['/v1/', '/v1/chat/completions', '/v1?api-version=1'])(
  'finds the endpoint from %s',
  async (path) => {
    const { ask } = await start({}, path);
    expect(textsOf(await ask('hi'))).toEqual(['Re: ', 'hi', true]);
  },
);

it('reads an answer that is not streamed', async () => {
  const { ask } = await start({ params: { stream: false } });
  expect(textsOf(await ask('hi'))).toEqual(['Re: hi', true]);
});

it.each([
  ['cut', 'ended before it was finished'],
  ['fail', '(server_error)'],
])('keeps the text so far on "%s", and forgets it on Retry', async (question, cause) => {
  const { ask, logs, contents } = await start();
  expect(await ask({ id: 'a', text: question })).toMatchObject([
    { delta: 'Re: ' },
    { done: true, error: true },
  ]);
  await ask({ text: question, attributes: { subtype: 'info', repeats: 'a' } });
  expect(contents()).toEqual([system, question]);
  expect(logs[0].cause).toContain(cause);
  await ask('go on');
  expect(contents()).toEqual([system, question, 'Re: ', 'go on']);
});

it.each([
  [{ apiKey: 'wrong' }, { status: 502 }, '401 (invalid_api_key)'],
  [{}, { status: 429, retryAfter: 9 }, '429 (rate_limit_exceeded)'],
])('with %j, tells the visitor %j and the owner the code', async (keys, told, cause) => {
  const { ask, logs } = await start(keys);
  expect(await ask('busy')).toMatchObject([{ control: 'error', ...told }]);
  expect(logs[0].cause).toBe(`The bot answered with status ${cause}.`);
});

/** A relay before a model that answers with this body. */
async function answering(type: string, body: string) {
  const model = await startBot((_, response) =>
    response.writeHead(200, { 'content-type': type }).end(body),
  );
  const relay = await startRelay({
    bot: { type: 'openai', url: model.url, model: 'small', ...budget },
  });
  const visitor = await relay.visit();
  await visitor.say('hi');
  return { ...relay, visitor };
}

it('reads events that are labelled as plain text and open with a comment', async () => {
  const { visitor } = await answering(
    'text/plain',
    `: busy\n\n${chunk({ content: 'Hi' })}${ending}`,
  );
  expect(textsOf(await visitor.take(2))).toEqual(['Hi', true]);
});

it("reads a rate limit inside the stream as busy, and keeps the provider's words to itself", async () => {
  const { visitor, logs } = await answering(
    'text/event-stream',
    event(failure('rate_limit_exceeded')),
  );
  expect(await visitor.next()).toMatchObject({ status: 429, message: 'The bot is busy.' });
  expect(logs).toMatchObject([{ cause: 'The model reported an error (rate_limit_exceeded).' }]);
  expect(JSON.stringify([logs, visitor.all])).not.toContain(apiKey);
});

it('regenerates in place of the last exchange, however often and whatever it said', async () => {
  const { ask, contents, visitor } = await start();
  expect(visitor.hello).toMatchObject({ stop: true, regenerate: true });
  await ask('one');
  await ask({ id: 'a', text: 'start' });
  for (let times = 2; times--;) {
    const again = await ask({ text: 'start', attributes: { subtype: 'info', repeats: 'a' } });
    expect(textsOf(again)).toEqual(['Re: ', 'start', true]);
    expect(contents()).toEqual([system, 'one', 'Re: one', 'start']);
  }
});

it('hangs up on the model at a Stop that reaches another instance, and keeps the text so far', async () => {
  const redis = await startRedis();
  onTestFinished(() => redis.stop());
  const { model, visitor, ask, contents, logs, options } = await start({}, '/v1', redis.url);
  const other = await startRelay(options);
  const frame = { control: 'stop', conversationId: visitor.conversationId };
  const stop = () => fetch(`${other.url}/chat`, { method: 'POST', body: JSON.stringify(frame) });

  await visitor.say({ id: 'a', text: 'hold' });
  const hungUp = once(await model.held.next(), 'close');
  await visitor.take(2);
  await stop();
  await hungUp;
  expect(await visitor.next()).toEqual({ id: 'a.1', done: true, stopped: true });

  // One that comes between replies is not held against the next.
  await stop();
  await visitor.say('hold');
  const held = await model.held.next();
  await sleep(300);
  held.end(chunk({ content: 'on' }) + ending);
  expect(textsOf((await visitor.take(4)).slice(1))).toEqual(['Re: ', 'on', true]);
  await ask('more');
  expect(contents()).toEqual([system, 'hold', 'Re: ', 'hold', 'Re: on', 'more']);
  expect(logs.filter(({ level }) => level === 'error')).toEqual([]);
});

it('sends an uploaded image inline when told to, and never a URL', async () => {
  const image = new File(['leaf'], 'fern.png', { type: 'image/png' });
  const text = 'What is it?\n[Attached file: fern.png]';
  const inline = [
    { type: 'text', text },
    { type: 'image_url', image_url: { url: 'data:image/png;base64,bGVhZg==' } },
  ];
  for (const files of [true, false]) {
    const { url, ask, contents, visitor } = await start({ files });
    expect(visitor.hello.uploads).toBe(files ? '/chat/uploads' : undefined);
    const show = (src) =>
      ask({ type: 'image', text: 'What is it?', metadata: { src, name: image.name } });
    await show(url + (await (await upload(url, image)).json()).url);
    expect(contents().at(-1)).toEqual(files ? inline : text);
    await show(`${url}/tessera/tessera.js`);
    expect(contents().at(-1)).toBe(text);
  }
});

/** A relay that sends files. `show` asks about one, and resolves to the files that the model got. */
async function startWithFiles(keys: object) {
  const { url, ask, contents } = await start({ files: true, ...keys });
  const put = async (text: string) =>
    (await (await upload(url, new File([text], 'a.png', { type: 'image/png' }))).json()).url;
  async function show(src?: string) {
    const last = (await ask({ text: 'Look', metadata: src && { src, name: 'a.png' } })).at(-1);
    const images = contents()
      .flat()
      .flatMap((part) => part.image_url?.url.split(',')[1] ?? []);
    return last.control === 'error' ? last : images.map(atob);
  }
  return { put, show };
}

it('sends each upload once, and only the newest that fit in one call', async () => {
  const { put, show } = await startWithFiles({ fileBytes: 10 });
  const leaf = await put('leaf');
  await show(leaf);
  expect(await show(leaf.replace('a.png', 'b.png'))).toEqual(['leaf']);
  expect(await show(await put('root'))).toEqual(['leaf', 'root']);
  expect(await show(await put('frond'))).toEqual(['root', 'frond']);
  expect(await show(await put('a whole fern'))).toEqual(['root', 'frond']);
});

it('counts a file against the day each time that it is sent', async () => {
  const { put, show } = await startWithFiles({ fileBytesPerDay: 10 });
  expect([await show(await put('leaf')), await show(), await show()]).toMatchObject([
    ['leaf'],
    ['leaf'],
    { status: 429, code: 'limit' },
  ]);
});

it("keeps a link in a file's caption, and drops only the link to the file", async () => {
  const { ask, contents } = await start();
  const metadata = { src: 'https://files.test/care (1).pdf', name: 'care.pdf' };
  const caption = 'Same as this?\n[Guide](https://ferns.test/guide)';
  await ask({ type: 'image', text: caption, metadata });
  expect(contents().at(-1)).toBe(`${caption}\n[Attached file: care.pdf]`);
  const link = '[care.pdf](https://files.test/care%20%281%29.pdf)';
  await ask({ type: 'file', text: `${link}\n${caption}`, metadata });
  expect(contents().at(-1)).toBe(`${caption}\n[Attached file: care.pdf]`);
});
