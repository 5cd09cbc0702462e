import { describe, expect, it, vi } from 'vitest';
import * as followUps from '../../../src/conversation/state/follow-ups/index.js';
import { LONG_WAIT_MS } from '../../../src/conversation/tabs/other-credentials.js';
import { Fault } from '../../../src/model/fault.js';
import { begin, createStage, says, typed, type Stage } from './stage.js';

const start = { type: 'start', silent: true } as const;
const neverLeft = () => new Fault('unreachable', 'offline', { resend: true });

/** A page's token and headers, which the test can change as the page would. */
function signedIn({ world }: Stage, token: string, headers = {}) {
  const page = { token, version: 1, givenAt: world.now };
  const credentials = {
    version: () => page.version,
    givenAt: () => page.givenAt,
    read: async () => ({ token: page.token, headers }),
  };
  const change = (token: string) =>
    Object.assign(page, { token, version: page.version + 1, givenAt: world.now });
  return [{ credentials }, change] as const;
}

const tokens = ({ credentials }: Stage) => credentials.map(({ token }) => token);

describe.each([
  ['signs each request', true],
  ['signs in once', false],
])('with an adapter that %s', (_, signsEachRequest) => {
  const newStage = () => Object.assign(createStage(), { adapter: { signsEachRequest } });

  it('a message goes with the token and headers of its own tab, and none is stored', async () => {
    const stage = newStage();
    const first = await stage.openWith(
      signedIn(stage, 'TOKEN-A', { 'x-shop': 'TOKEN-1' })[0],
      typed('a'),
    );
    const second = await stage.openWith(signedIn(stage, 'TOKEN-B')[0], typed('b'));
    const guest = await stage.open(typed('c'));
    await first.say('d');
    expect(tokens(stage)).toEqual(['TOKEN-A', 'TOKEN-B', undefined, 'TOKEN-A']);
    expect(stage.credentials.map(({ headers }) => headers?.['x-shop'])).toEqual([
      'TOKEN-1',
      undefined,
      undefined,
      'TOKEN-1',
    ]);
    for (const page of [second, guest, first]) page.leave();
    expect(JSON.stringify([stage.world.writes, stage.world.notes])).not.toContain('TOKEN');
  });

  it('a tab left open during a sign-out keeps only what the next user has too', async () => {
    const stage = newStage();
    const key = { 'x-key': 'for all' };
    const old = await stage.openWith(signedIn(stage, 'ann', key)[0], typed('a'));
    const [options, signIn] = signedIn(stage, 'ann', key);
    const current = await stage.openWith(options);
    await stage.world.run(10);
    current.store.dispatch({ type: 'reset' });
    signIn('ben');
    await current.ask();
    await old.ask({ type: 'start' });
    await current.say('b');
    await old.say('c');
    await stage.world.run(5000);
    expect(stage.heard()).toEqual(['a', 'start', 'b', 'c']);
    expect(stage.credentials.slice(1)).toEqual(
      ['ben', 'ben', undefined].map((token) => ({ token, headers: key })),
    );
  });
});

describe('credentials', () => {
  it('that outlive their own sign-out are not used until the page changes them', async () => {
    const stage = createStage();
    const [options, signIn] = signedIn(stage, 'ann');
    const page = await stage.openWith(options, typed('a'));
    await page.ask({ type: 'reset' }, { type: 'start' });
    expect([stage.heard(), stage.connections]).toEqual([['a'], 0]);
    signIn('ben');
    await page.ask({ type: 'watch', watching: false });
    expect([stage.heard(), tokens(stage)]).toEqual([
      ['a', 'start'],
      ['ann', 'ben'],
    ]);
  });

  it('wait for the reply on its way before a socket signs in again', async () => {
    const stage = createStage();
    await stage.openWith(signedIn(stage, 'one')[0], typed('a'));
    await stage.receive({ id: 's', delta: 'Hel' });
    const second = await stage.openWith(signedIn(stage, 'two')[0], typed('b'));
    await stage.receive({ id: 's', delta: 'lo', done: true });
    expect([second.texts(), tokens(stage)]).toEqual([
      ['a', 'Hello', 'b'],
      ['one', 'two'],
    ]);
  });

  it('of a closed tab are not replaced by those of another, until Retry there', async () => {
    const stage = createStage();
    stage.outcomes.push(neverLeft());
    (await stage.openWith(signedIn(stage, 'one')[0], typed('a'))).leave();
    const next = await stage.openWith(signedIn(stage, 'two')[0]);
    await stage.world.run(LONG_WAIT_MS);
    expect([next.last().status, tokens(stage)]).toEqual(['failed', ['one']]);
    await next.ask({ type: 'retry', id: next.last().id });
    expect([next.last().status, tokens(stage)]).toEqual(['sent', ['one', 'two']]);
  });

  it('of a closed tab are replaced when both pages named the same visitor', async () => {
    const stage = createStage();
    const identify = { type: 'identify', visitor: { id: '7' } } as const;
    stage.outcomes.push(neverLeft());
    (await stage.openWith(signedIn(stage, 'one')[0], identify, typed('a'))).leave();
    const next = await stage.openWith(signedIn(stage, 'two')[0], identify);
    await stage.world.run(1000);
    expect([next.last().status, tokens(stage)]).toEqual(['sent', ['one', 'two']]);
  });
});

describe('signing out', () => {
  it.each([
    ['reset', { type: 'reset' }],
    ['identify', { type: 'identify', visitor: { id: '2' } }],
  ] as const)('by %s takes effect before it returns', async (_, request) => {
    const stage = createStage();
    const page = await stage.open({ type: 'identify', visitor: { id: '1' } }, typed('PAST'));
    page.store.dispatch(request);
    expect(JSON.stringify(page.chat()) + stage.stored()).not.toContain('PAST');
    expect(stage.connections).toBe(0);
  });

  it('keeps what a new tab asked after naming another visitor', async () => {
    const stage = createStage();
    const first = await stage.open({ type: 'identify', visitor: { id: '1' } }, typed('PAST'));
    const second = await stage.open({ type: 'identify', visitor: { id: '2' } }, typed('Hi'));
    expect([first.texts(), second.texts(), second.chat().visitor]).toEqual([
      ['Hi'],
      ['Hi'],
      { id: '2' },
    ]);
  });

  it('reaches a page that was frozen, before it shows or stores anything', async () => {
    const { stage, page } = await begin();
    const other = await stage.open(typed('PAST'));
    other.store.dispatch(typed('PAST, unsent'));
    other.freeze(true);
    await page.ask({ type: 'reset' });
    other.thaw();
    expect(other.texts()).toEqual([]);
    await stage.world.run(5000);
    expect(stage.stored() + other.texts()).not.toContain('PAST');
  });
});

describe('starting over', () => {
  it('keeps only what the page said of the visitor, and tells the backend', async () => {
    const stage = createStage();
    stage.adapter = { stop: vi.fn(), remove: vi.fn() };
    const page = await stage.open(
      { type: 'identify', visitor: { id: '7' } },
      { type: 'introduce', visitor: { name: 'PAST', email: 'PAST@x.test' } },
      { type: 'form-draft', key: 'form', values: { name: 'PAST' } },
      start,
    );
    await stage.deliver(
      { type: 'profile', visitor: { data: { phone: 'PAST' } } },
      { type: 'typing', on: true },
    );
    await page.ask({ type: 'reset', keepVisitor: true });
    expect(page.chat().visitor).toEqual({ id: '7' });
    expect(stage.stored()).not.toContain('PAST');
    for (const method of Object.values(stage.adapter)) expect(method).toHaveBeenCalledOnce();
  });

  it.each(['before', 'after'])(
    'deletes the chat when storage filled up %s the page loaded',
    async (when) => {
      const { stage, world, page } = await begin();
      await page.say('PAST');
      world.diskFull = true;
      const current = when === 'before' ? await page.reload() : page;
      expect(current.texts()).toEqual(['PAST']);
      await current.ask({ type: 'reset', keepVisitor: true });
      current.crash();
      expect(JSON.stringify(world.records)).not.toContain('PAST');
      const next = await stage.open();
      await world.run(5000);
      expect(next.texts()).toEqual([]);
    },
  );
});

describe('a pre-chat form', () => {
  it('holds a message from the page until it is sent, also across a reload', async () => {
    const stage = createStage({ hasPreChat: () => true });
    const page = await (await stage.open(typed('hi'))).reload();
    expect([page.chat().started, page.texts(), stage.connections]).toEqual([false, [], 0]);
    await page.ask({ type: 'start', values: { consent: true } }, typed('From the form'));
    expect(stage.heard()).toEqual(['start', 'hi', 'From the form']);
  });
});

describe('a request for input', () => {
  const secret = { type: 'input', input: { expects: 'secret' } } as const;

  it.each(['secret', 'date'] as const)(
    'for a %s outlasts reminders, until it is answered',
    async (expects) => {
      const { stage, page } = await begin();
      await stage.deliver(says('Tell me'), { type: 'input', input: { expects } }, says('A hint'));
      await page.ask({ type: 'say', utterance: { kind: 'text', text: 'unseen', hidden: true } });
      const next = await page.reload();
      await stage.deliver(says('Still there?'));
      expect(next.chat().input).toEqual({ expects });
      await next.say('1234');
      await stage.deliver(says('Thanks'));
      expect(next.chat().input).toBeUndefined();
      expect(stage.stored().includes('1234')).toBe(expects !== 'secret');
    },
  );

  it('gives way to another', async () => {
    const { stage, page } = await begin();
    await stage.deliver(secret, says('Never mind'), { type: 'input', input: {} });
    expect(page.chat().input).toEqual({});
  });

  it('never lets a secret leave as a caption', async () => {
    const { stage, page } = await begin();
    await stage.deliver(secret);
    const file = { url: 'https://shop.test/a', name: 'a', mime: 'image/png', bytes: 1 };
    await page.ask({ type: 'say', utterance: { kind: 'file', file, text: 'HUSH' } });
    expect(stage.sent.map(({ utterance }) => utterance)).toMatchObject([
      { kind: 'file', text: undefined },
      { text: 'HUSH', secret: true },
    ]);
    expect(JSON.stringify([page.chat(), page.effects, stage.world.writes])).not.toContain('HUSH');
  });
});

describe('a server that knows its users', () => {
  it('can move a new page to their open conversation, with no second opening message', async () => {
    const stage = createStage();
    stage.outcomes.push('hang');
    const page = await stage.open(
      { type: 'start', greeting: 'Hi' },
      { type: 'draft', text: 'Wher' },
    );
    expect(stage.host.switchTo('elsewhere')).toBe(true);
    const next = await (await page.ask(), page.reload({ type: 'start' }));
    expect(next.chat()).toMatchObject({ conversationId: 'elsewhere', messages: [], draft: 'Wher' });
    expect([stage.host.conversationId, stage.heard()]).toEqual(['elsewhere', ['start']]);
  });

  it.each([
    ['written', [typed('Hi')]],
    ['started over', [{ type: 'reset', keepVisitor: true }, start]],
  ] as const)('cannot once the visitor has %s', async (_, requests) => {
    const stage = createStage();
    await stage.open(...requests);
    expect(stage.host.switchTo('elsewhere')).toBe(false);
  });

  it('does not fail a message that leaves while the code for a loss is loading', async () => {
    let load: () => void;
    const loaded = new Promise<void>((resolve) => (load = resolve));
    const { stage, world, page } = await begin({
      importFollowUps: () => loaded.then(() => followUps),
    });
    await page.say('before');
    stage.host.lost();
    await page.say('after');
    load();
    await world.run();
    expect(page.chat().messages).toMatchObject([{ status: 'failed' }, { status: 'sent' }]);
  });

  it('fails what is unanswered when it has lost the conversation', async () => {
    const { stage, world, page } = await begin();
    await page.say('answered');
    await stage.receive({ id: 's', delta: 'Hal' });
    await page.say('unanswered');
    stage.host.lost();
    await world.run();
    expect(page.chat().messages).toMatchObject([
      { status: 'sent' },
      { fault: 'cut' },
      { status: 'failed' },
    ]);
    await page.ask({ type: 'retry', id: page.last().id });
    expect(stage.heard()).toEqual(['answered', 'unanswered', 'unanswered']);
  });
});
