import { describe, expect, it, vi } from 'vitest';
import { limits } from '../../../src/model/limits.js';
import type { RecordingHost } from '../../support/recording-host.js';
import { rig, until } from './rig.js';

const replying = (status: number, type: string, body: string | Buffer, headers = {}) => ({
  post: (_, response) => response.writeHead(status, { 'content-type': type, ...headers }).end(body),
});
const waitingEnds = (seen: RecordingHost) =>
  until(() => seen.events().some((event) => event.type === 'typing' && !event.on));
const [a, b] = ['{"text":"a"}', '{"text":"b"}'];

describe('a plain bot', () => {
  it.each([
    ['text/plain', '', []],
    ['application/json', 'null', []],
    ['application/json', '"a"', ['a']],
    ['text/plain', 'a\r\n\r\nb\r\n', ['a\n\nb']],
    ['text/plain; charset=ISO-8859-1', Buffer.from('Grüße', 'latin1'), ['Grüße']],
    ['text/plain; charset=unheard-of', 'Grüße', ['Grüße']],
    ['text/plain', `: hi\n\ndata: ${a}\n\n`, ['a']],
    ['text/plain', ':) a', [':) a']],
    ['text/plain', 'data: a', ['data: a']],
    ['text/html', '<b>a</b>', ['<b>a</b>']],
    ['text/html', a, ['a']],
    ['Application/JSON', `\uFEFF{\r\n "text": "a"\r\n}`, ['a']],
    ['application/json', `[${a},"b"]`, ['a', 'b']],
    ['application/x-ndjson', `${a}\r\n\r\n${b}`, ['a', 'b']],
    ['text/plain', `${a}\n${b}\n`, ['a', 'b']],
    [
      'text/event-stream',
      `: hi\n\nevent: x\ndata: ${a}\n\ndata:b\ndata: c\n\ndata: [DONE]`,
      ['a', 'b\nc'],
    ],
    ['text/plain', `data: ${a}\r\rdata: ${b}`, ['a', 'b']],
  ])('may answer %s with %j', async (type, body, texts) => {
    const { seen, send } = await rig('http', replying(200, type, body));
    expect(await send()).toBeUndefined();
    await waitingEnds(seen);
    expect([seen.texts(), seen.faults]).toEqual([texts, []]);
  });

  it('gets one POST with the ids and the token', async () => {
    const { server, send } = await rig(
      'http',
      { post: (frame, response, { headers }) => response.end(void (frame.headers = headers)) },
      { token: 't' },
    );
    await send();
    const headers = { authorization: 'Bearer t', 'content-type': 'application/json' };
    expect(server.frames).toMatchObject([
      { id: 'visitor-1', conversationId: 'conversation-1', type: 'text', text: 'Hi', headers },
    ]);
  });

  it.each([
    [401, 'no token', 'denied', '401 no token'],
    [403, '', 'denied', '403'],
    [413, '', 'tooLarge', '413'],
    [429, '', 'busy', '429'],
    [502, '<html>Bad gateway', 'server', '502 with an HTML page'],
    [200, '<!DOCTYPE html><p>Shop', 'server', '200 with an HTML page'],
  ])(
    'that answers %i %j fails with a cause, and is not tried again',
    async (status, body, code, cause) => {
      const { seen, send } = await rig('http', replying(status, 'text/html', body));
      expect(await send()).toMatchObject({
        code,
        message: expect.stringContaining(cause),
        options: { resend: false },
      });
      expect(seen.texts()).toEqual([]);
    },
  );

  it('may ask for a pause in seconds or as a date', async () => {
    const { server, send } = await rig('http', replying(429, '', '', { 'retry-after': '7' }));
    expect((await send()).options.retryAfterMs).toBe(7000);
    vi.setSystemTime('2030-01-01T00:00:00Z');
    Object.assign(
      server.handlers,
      replying(503, '', '', { 'retry-after': 'Tue, 01 Jan 2030 00:00:09 GMT' }),
    );
    expect((await send()).options.retryAfterMs).toBe(9000);
  });

  it('may have a message whose connection broke, unless the browser was offline', async () => {
    const { send } = await rig('http', { post: (_, response) => response.destroy() });
    expect(await send()).toMatchObject({ code: 'unreachable', options: { resend: false } });
    vi.stubGlobal('navigator', { onLine: false });
    expect(await send()).toMatchObject({ code: 'unreachable', options: { resend: true } });
  });

  it('times out after two minutes of silence', async () => {
    const { server, send } = await rig('http', { post() {} });
    const outcome = send();
    await until(() => server.frames.length);
    vi.advanceTimersByTime(limits.replyMs);
    expect(await outcome).toMatchObject({ code: 'timeout', options: { resend: false } });
  });

  it.each([
    ['breaks in a frame', '{"id":"m","delta":"Hel"}\n{"id":"m","de', 'destroy'],
    ['ends without done', '{"id":"m","delta":"Hel"}\n', 'end'],
    ['breaks in plain text', 'Hel', 'destroy'],
  ] as const)('keeps the text of a reply that %s', async (_, body, how) => {
    let reply;
    const { seen, send } = await rig('http', {
      post: (_, response) => (reply = response).write(body),
    });
    await send();
    reply[how]();
    await waitingEnds(seen);
    expect(seen.texts()).toEqual(['Hel']);
    const ends = seen.events().map((event) => (event.type === 'message' ? event.message : event));
    expect(ends).toContainEqual(expect.objectContaining({ fault: 'cut' }));
    expect(seen.faults).toMatchObject([{ fault: { code: 'cut' }, shown: false }]);
  });

  it('is refused past the size limit', async () => {
    const { seen, send } = await rig(
      'http',
      replying(200, 'text/plain', 'x'.repeat(limits.payloadChars + 1)),
    );
    await send();
    await waitingEnds(seen);
    expect([seen.texts(), seen.faults]).toMatchObject([
      [],
      [{ fault: { code: 'server' }, shown: true }],
    ]);
  });
});

describe('after hello', () => {
  const memo = { events: '/events' };
  const silent = (_, response) =>
    response.writeHead(200, { 'content-type': 'text/event-stream' }).write(':\n\n');

  it('opens the event stream, remembers it, and resends after a 5xx', async () => {
    const hello = `[{"control":"Hello","events":"events?k=1","uploads":"up"},${a}]`;
    const { server, seen, send } = await rig(
      'http',
      { ...replying(200, 'application/json', hello), get: silent },
      { cursor: 'a b' },
    );
    await send();
    await until(() => seen.resumed);
    expect(server.urls.map(String)).toEqual([
      'http://bot.test/events?k=1&conversationId=conversation-1&after=a+b',
    ]);
    expect(seen).toMatchObject({
      memo: { events: 'events?k=1' },
      abilities: { exact: true, upload: true },
    });
    expect(seen.texts()).toEqual(['a']);
    Object.assign(server.handlers, replying(503, '', ''));
    expect((await send()).options.resend).toBe(true);
  });

  it('notices an event stream that died silently', async () => {
    const { server, seen } = await rig('http', { get: silent }, { memo });
    await until(() => seen.resumed);
    await until(() => vi.advanceTimersByTime(1000) && server.urls.length > 1);
    expect(seen.faults[0].fault.code).toBe('timeout');
  });

  it('catches up with a POSTed resume when there is no event stream', async () => {
    const { server, seen } = await rig('http', replying(200, 'application/json', a), {
      memo: {},
      cursor: 'x',
    });
    await until(() => seen.texts().length);
    expect(server.frames).toEqual([
      { control: 'resume', conversationId: 'conversation-1', after: 'x' },
    ]);
  });

  it('forgets hello when a plain bot has taken the address', async () => {
    const { seen, send } = await rig('http', replying(200, 'text/plain', 'a'), { memo });
    await until(() => seen.faults.length);
    await send();
    await waitingEnds(seen);
    expect([seen.memo, seen.abilities.exact, seen.statuses.at(-1)]).toEqual([
      null,
      false,
      'online',
    ]);
  });
});
