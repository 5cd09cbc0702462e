import { describe, expect, it, vi } from 'vitest';
import { limits } from '../../../src/model/limits.js';
import { rig, until } from './rig.js';

const failed = { type: 'receipt', id: 'visitor-1', state: 'failed' };

describe('a plain bot', () => {
  /** Resolves once the adapter has given up on a hello. */
  async function plain() {
    const parts = await rig('ws', {});
    vi.advanceTimersByTime(1000);
    return parts;
  }

  it('is told the conversation in the URL, and the token only in frames', async () => {
    const { server, seen, send } = await rig(
      'ws',
      { frame: (_, socket) => socket.send(Buffer.from('茶')) },
      { token: 't' },
    );
    await send();
    expect(server.urls.map(String)).toEqual(['http://bot.test/chat?conversationId=conversation-1']);
    expect([server.frames, seen.texts()]).toMatchObject([[{ text: 'Hi', token: 't' }], ['茶']]);
  });

  it('gets no frame but messages, however long the socket is idle', async () => {
    const { server, send } = await plain();
    vi.advanceTimersByTime(3_600_000);
    await send();
    await until(() => server.frames.length);
    expect([server.frames.length, server.urls.length]).toEqual([1, 1]);
  });

  it('may have missed what it had not answered when the socket broke', async () => {
    const { server, seen, send } = await plain();
    await send();
    server.drop();
    await until(() => seen.faults.length);
    expect(seen.events()).toContainEqual(failed);
    expect(await send()).toMatchObject({ options: { resend: true } });
  });

  it.each([
    ['alive', false],
    ['silently dead', true],
  ])('is found to be %s by saying goodbye', async (_, dead) => {
    const { server, seen, send } = await plain();
    if (dead) server.sockets.forEach((socket) => socket.pause());
    await send();
    vi.advanceTimersByTime(limits.replyMs + (dead ? 15_000 : 0));
    await until(() => seen.statuses.at(-1) === 'connecting');
    expect(seen.events().filter(({ type }) => type === 'receipt')).toEqual(dead ? [failed] : []);
  });

  it('leaves a stream cut when the socket breaks', async () => {
    const { server, seen } = await plain();
    server.broadcast('{"id":"m","delta":"Hel"}');
    await until(() => seen.texts().length);
    server.drop();
    await until(() => seen.statuses.at(-1) === 'connecting');
    expect(seen.events().at(-1)).toEqual({ type: 'done', id: 'm', fault: 'cut' });
  });

  it('that is down is reported once, and dialled ever more slowly', async () => {
    const { server, seen } = await plain();
    await server.close();
    const pauses: number[] = [];
    for (let statuses = 3; statuses < 11; statuses++) {
      await until(() => seen.statuses.length === statuses);
      const before = Date.now();
      vi.advanceTimersToNextTimer();
      pauses.push(Date.now() - before);
    }
    pauses.forEach((pause, at) => {
      const most = Math.min(500 * 2 ** at, 30_000);
      expect(pause).toBeGreaterThanOrEqual(most / 2 - 1);
      expect(pause).toBeLessThanOrEqual(most);
    });
    expect(seen.faults).toHaveLength(1);
  });
});

describe('after hello', () => {
  async function exact(hello = {}) {
    const connected = (socket) => socket.send(JSON.stringify({ control: 'hello', ...hello }));
    const parts = await rig('ws', { connected }, { cursor: 'm1' });
    await until(() => parts.server.frames.length);
    return parts;
  }

  it('resumes from the cursor, and counts a message as sent only at its ack', async () => {
    const { server, seen, send } = await exact();
    const sent = vi.fn();
    void send().then(sent);
    await until(() => server.frames.length > 1);
    server.broadcast('[{"control":"ack","id":"other"},{"text":"a"}]');
    await until(() => seen.texts().length);
    expect(sent).not.toHaveBeenCalled();
    server.broadcast('{"control":"ack","id":"visitor-1"}');
    await until(() => sent.mock.calls.length);
    expect(server.frames[0]).toEqual({
      control: 'resume',
      conversationId: 'conversation-1',
      after: 'm1',
    });
    expect([sent.mock.calls, seen.resumed]).toEqual([[[undefined]], 1]);
  });

  it('sends nothing before resume on a new socket, unless hello stays away', async () => {
    const kinds = (frames) => frames.map((frame) => frame.control ?? frame.text);
    const { server, seen, send } = await rig('ws', {}, { memo: {} });
    const first = send();
    await until(() => server.sockets.size);
    server.broadcast('{"control":"hello"}');
    await until(() => server.frames.length > 1);
    expect(kinds(server.frames)).toEqual(['resume', 'Hi']);

    server.drop();
    await first;
    vi.advanceTimersToNextTimer();
    await until(() => seen.statuses.at(-1) === 'online');
    void send('Again');
    vi.advanceTimersByTime(1000);
    await until(() => server.frames.length > 2);
    expect(kinds(server.frames)).toEqual(['resume', 'Hi', 'Again']);
  });

  it('takes a missing ack for a dead socket', async () => {
    const { server, send } = await exact();
    const outcome = send();
    await until(() => server.frames.length > 1);
    vi.advanceTimersByTime(10_000);
    expect(await outcome).toMatchObject({ code: 'unreachable', options: { resend: true } });
  });

  it.each([
    [true, 'connecting'],
    [false, 'online'],
  ])('with ping=%s, an idle silent socket ends up %s', async (ping, status) => {
    const { server, seen } = await exact({ ping });
    vi.advanceTimersByTime(25_000);
    if (ping) await until(() => server.frames.at(-1)?.control === 'ping');
    vi.advanceTimersByTime(10_000);
    expect(seen.statuses.at(-1)).toBe(status);
  });

  it.each([
    [
      { status: 429, retryAfter: 3 },
      { code: 'busy', options: { resend: true, retryAfterMs: 3000 } },
    ],
    [
      { status: '413', message: 'too long' },
      {
        code: 'tooLarge',
        message: expect.stringContaining('too long'),
        options: { resend: false },
      },
    ],
  ])('passes on the refusal %j', async (refusal, fault) => {
    const { server, send } = await exact();
    server.handlers.frame = ({ id }, socket) =>
      socket.send(JSON.stringify({ control: 'error', id, ...refusal }));
    expect(await send()).toMatchObject(fault);
  });

  it('shows the report of a dead bot', async () => {
    const { server, seen } = await exact();
    server.broadcast('{"control":"error","status":504,"message":"The bot did not answer"}');
    await until(() => seen.faults.length);
    expect(seen.faults).toMatchObject([{ fault: { code: 'timeout' }, shown: true }]);
  });
});
