import { describe, expect, it } from 'vitest';
import { adapters } from '../../../src/adapters/table.js';
import { limits } from '../../../src/model/limits.js';
import { adapterContract } from '../../support/adapter-contract.js';
import { startBackend } from '../../support/backends/server.js';
import { speech, type BackendName } from '../../support/backends/speech.js';
import { outline, talkTo } from './rig.js';

const names = Object.keys(speech) as BackendName[];

for (const name of names) {
  adapterContract(name, await adapters[name]!(), () => startBackend(speech[name]));
}

describe.each(names)('%s', (name) => {
  const { start, piece, end, error, unknown } = speech[name];
  const begun = start('a') + piece('a', 'Ferns like');

  async function midReply() {
    const rig = await talkTo(name);
    rig.backend.hold(begun);
    rig.say('Ferns?');
    await expect.poll(rig.log).toEqual(['Ferns?', 'Ferns like']);
    return rig;
  }

  it('shows text as it comes, and Stop keeps it and hangs up', async () => {
    const rig = await midReply();
    expect(rig.last()).toMatchObject({ streaming: true, generated: true });
    rig.dispatch({ type: 'stop' });
    await expect.poll(() => rig.backend.requests[0]!.aborted).toBe(true);
    expect(rig.last()).toMatchObject({ streaming: false, fault: undefined });
    await rig.ask('Thanks');
    expect(rig.log()).toEqual(['Ferns?', 'Ferns like', 'Thanks', 'echo: Thanks']);
    expect(rig.told).toEqual([]);
  });

  it('stops before the first byte without failing the message', async () => {
    const rig = await talkTo(name);
    rig.backend.next(() => rig.dispatch({ type: 'stop' }));
    await rig.ask('Ferns?');
    expect(rig.chat().messages).toMatchObject([{ status: 'sent' }, { stopped: true, blocks: [] }]);
    expect([rig.chat().fault, rig.told]).toEqual([undefined, []]);
  });

  it('holds a message back until the reply before it has ended', async () => {
    const rig = await midReply();
    rig.say('And moss?');
    await expect.poll(() => rig.last().status).toBe('sending');
    expect(rig.backend.heard()).toEqual(['Ferns?']);
    await rig.settle(() => rig.backend.held().end(end('a')));
    expect(rig.log()).toEqual(['Ferns?', 'Ferns like', 'And moss?', 'echo: And moss?']);
  });

  it.each(['breaks', 'ends in mid-record'])(
    'keeps the text of a stream that %s, for Retry',
    async (how) => {
      const rig = await midReply();
      if (how === 'breaks') rig.backend.held().destroy();
      else rig.backend.held().end(piece('a', ' shade').slice(0, 24));
      await expect.poll(() => rig.last().fault).toBe('cut');
      await expect.poll(() => rig.told.join()).toMatch(/broke off|ended in the middle/);
      expect(rig.log()).toEqual(['Ferns?', 'Ferns like']);
      await rig.settle(() => rig.dispatch({ type: 'retry', id: rig.last().id }));
      expect(rig.log()).toEqual(['Ferns?', 'echo: Ferns?']);
    },
  );

  it('joins characters and CRLF that arrive a byte at a time, after a byte order mark', async () => {
    const rig = await talkTo(name);
    const body = `\uFEFF${rig.backend.whole('a', 'ž茶🙂')}`.replaceAll('\n', '\r\n');
    rig.backend.next(async (response) => {
      for (const byte of Buffer.from(body)) {
        await new Promise((resolve) =>
          response.write(Buffer.of(byte), () => setImmediate(resolve)),
        );
      }
      response.end();
    });
    expect(await rig.ask('Tea?')).toMatchObject({ blocks: [{ text: 'ž茶🙂' }], fault: undefined });
  });

  it('skips events that it does not know', async () => {
    const rig = await talkTo(name);
    rig.backend.next(unknown + begun + unknown + end('a'));
    expect(await rig.ask('Ferns?')).toMatchObject({
      blocks: [{ text: 'Ferns like' }],
      fault: undefined,
    });
    expect(rig.told).toEqual([]);
  });

  it('tells only the owner what an error event says, and keeps the text before it', async () => {
    const rig = await talkTo(name);
    rig.backend.next(begun + error('Greenhouse database is down'));
    expect(await rig.ask('Ferns?')).toMatchObject({
      blocks: [{ text: 'Ferns like' }],
      fault: 'server',
    });
    expect(rig.told).toEqual(['The backend reports: Greenhouse database is down']);
  });

  it('offers Retry when the error comes first, and knows a rate limit', async () => {
    const rig = await talkTo(name);
    rig.backend.next(error('Rate limit reached'));
    await rig.ask('Ferns?');
    expect([rig.log(), rig.chat().fault]).toEqual([['Ferns?'], 'busy']);
    await rig.settle(() => rig.dispatch({ type: 'retry' }));
    expect([rig.log(), rig.chat().fault]).toEqual([['Ferns?', 'echo: Ferns?'], undefined]);
  });

  it.each([
    [401, 'denied', /answered 401 .*Try later/],
    [429, 'busy', /answered 429 .*Try later.*Retry-After: 7 s/],
    [500, 'server', /answered 500/],
  ])('fails the message on %i, and tells the owner why', async (status, fault, cause) => {
    const rig = await talkTo(name, { token: 'visitor-token' });
    const headers = status === 429 ? { 'retry-after': '7' } : {};
    rig.backend.next((response) =>
      response.writeHead(status, headers).end('{"error":"Try later"}'),
    );
    expect(await rig.ask('Ferns?')).toMatchObject({ status: 'failed', fault });
    expect(rig.told).toEqual([expect.stringMatching(cause)]);
    expect(rig.backend.requests).toMatchObject([
      { headers: { authorization: 'Bearer visitor-token' } },
    ]);
  });

  it('never shows an answer in another format, and tells the owner how it begins', async () => {
    const rig = await talkTo(name);
    rig.backend.next('{"x":1}');
    await rig.ask('Ferns?');
    expect(rig.log()).toEqual(['Ferns?']);
    expect(rig.chat().fault).toMatch(/server/);
    expect(rig.told.join()).toContain('It begins: {"x":1}');
  });

  it('offers Retry on the next page for a reply that had not begun', async () => {
    const rig = await talkTo(name);
    rig.backend.hold('');
    rig.say('Ferns?');
    await expect.poll(() => rig.last()?.status).toBe('sent');
    await rig.reload();
    await expect.poll(() => rig.chat().fault).toBe('cut');
    await rig.settle(() => rig.dispatch({ type: 'retry' }));
    expect(rig.log()).toEqual(['Ferns?', 'echo: Ferns?']);
  });

  it('shows both replies of a server that repeats its ids', async () => {
    const rig = await talkTo(name);
    for (const text of ['One', 'Two']) {
      rig.backend.next(rig.backend.whole('same', text));
      expect(outline(await rig.ask('Count'))).toEqual([text]);
    }
  });
});

describe.each(names.filter((name) => name !== 'rasa'))('%s', (name) => {
  it('replaces the last reply on Regenerate, also after a reload', async () => {
    const rig = await talkTo(name);
    await rig.ask('Ferns?');
    for (const text of ['Shade.', 'Mist.']) {
      rig.backend.next(rig.backend.whole(text, text));
      await rig.settle(() => rig.dispatch({ type: 'regenerate' }));
      expect(rig.log()).toEqual(['Ferns?', text]);
      await rig.reload();
    }
    expect(rig.backend.heard()).toEqual(['Ferns?', 'Ferns?', 'Ferns?']);
  });

  it('calls a stream cut when it ends in order but without its end mark', async () => {
    const rig = await talkTo(name);
    rig.backend.next(speech[name].start('a') + speech[name].piece('a', 'Ferns like'));
    expect(await rig.ask('Ferns?')).toMatchObject({ fault: 'cut' });
  });
});

it('refuses a record above the limit', async () => {
  const rig = await talkTo('openai');
  rig.backend.next(speech.openai.piece('a', 'x'.repeat(limits.payloadChars)));
  await rig.ask('Ferns?');
  expect(rig.told).toEqual([`A reply is longer than ${limits.payloadChars} characters`]);
});
