import { describe, expect, it } from 'vitest';
import { decodeAll } from '../../../src/dialects/all.js';
import { Field } from '../../../src/dialects/field.js';
import { decodePayload, splitPayloads } from '../../../src/dialects/payloads.js';
import * as protocol from '../../../src/dialects/protocol.js';
import { limits } from '../../../src/model/limits.js';

describe('Field', () => {
  it('finds the first present key in any case, the exact spelling first', () => {
    const field = new Field({ a: '', B: 1, Text: 'other', text: 'exact' });
    expect(field.get('a', 'b')).toMatchObject({ value: 1, path: 'B' });
    expect(field.get('text').value).toBe('exact');
    expect(field.get('x', 'y').get('z')).toMatchObject({ present: false, path: 'x.z' });
    expect(field.get('constructor').present).toBe(false);
  });

  it.each([
    ['text', '\uFEFFa\r\nb\rc', 'a\nb\nc'],
    ['text', 0, '0'],
    ['word', ' Self ', 'self'],
    ['number', ' 1.5', 1.5],
    ['flag', 'True', true],
    ['flag', 0, false],
    ['number', null, undefined],
  ])('reads as %s %j', (reader, value, expected) => {
    const field = new Field(value);
    expect([field[reader](), field.problems]).toEqual([expected, []]);
  });

  it.each([
    ['text', ['secret']],
    ['number', 'secret'],
    ['flag', 'secret'],
    ['items', 'secret'],
    ['object', 'secret'],
  ])('reports once what is no %s, without the value', (reader, value) => {
    const field = new Field({ a: value }).get('a');
    field[reader]();
    field[reader]();
    expect(field.problems).toEqual([{ path: 'a', message: expect.stringMatching(/^expected/) }]);
    expect(field.problems[0].message).not.toContain('secret');
  });

  it('takes a lone object or JSON text for a list', () => {
    expect(new Field({ a: 1 }).items()).toMatchObject([{ path: '' }]);
    expect(new Field('[1,2]').items()).toMatchObject([{ value: 1 }, { value: 2, path: '[1]' }]);
  });

  it('cuts text and problems at their limits', () => {
    const long = new Field('a'.repeat(limits.textChars + 1));
    expect(long.text()).toHaveLength(limits.textChars);
    expect(long.problems).toHaveLength(1);
    for (let at = 0; at <= limits.problems; at++) long.report(`problem ${at}`);
    expect(long.problems).toHaveLength(limits.problems);
  });
});

describe('splitting', () => {
  const values = (input) => splitPayloads(input).flatMap(({ value }) => value ?? []);

  it.each(['42', '[0]', '[1]', 'null', '[Help](https://shop.test)', '{name} is due'])(
    'takes %j for words',
    (text) => expect(values(text)).toEqual([{ text }]),
  );

  it.each(['', ' \r\n', '[]', [], null, undefined])('takes %j for silence', (input) => {
    expect(protocol.decode(input)).toEqual({ dialect: 'tiledesk', events: [], problems: [] });
  });

  it('takes an array of texts and payloads', () => {
    expect(values('["a",{"text":"b"}]')).toEqual([{ text: 'a' }, { text: 'b' }]);
  });

  it.each(
    [
      ['{"text":"cut sho', 'not valid JSON'],
      ['a'.repeat(limits.payloadChars + 1), 'longer than'],
      [42, 'expected an object'],
    ].map(([input, cause]) => ({ input, cause })),
  )('shows nothing when $cause', ({ input, cause }) => {
    expect(protocol.decode(input)).toMatchObject({
      events: [],
      problems: [{ path: '', message: expect.stringContaining(cause) }],
    });
  });

  it('stops at the limit of payloads', () => {
    const { events, problems } = protocol.decode(Array(limits.payloads + 1).fill('a'));
    expect([events.length, problems.length]).toEqual([limits.payloads, 1]);
  });
});

describe('decoding', () => {
  it("makes a problem of a dialect's own failure", () => {
    const broken = { decode: () => JSON.parse('{'), encode: () => ({}) };
    expect(decodePayload(new Field({}), broken, {})).toMatchObject({
      events: [],
      problems: [{ message: expect.stringMatching(/^cannot be read/) }],
    });
  });

  it("hands the owner's own types over whole", () => {
    const payload = { id: 'm', type: 'order', text: 'Order 7', lines: [1] };
    expect(decodeAll(payload, { customTypes: ['order'] })).toMatchObject([
      { id: 'm', events: [{ message: { blocks: [{ kind: 'custom', data: payload }] } }] },
    ]);
  });
});

describe('tessera-chat/protocol', () => {
  it('exports decode alone', () => expect(Object.keys(protocol)).toEqual(['decode']));

  it('joins the events of an array, and says which payload has the problem', () => {
    expect(protocol.decode([{ type: 'text/plain', content: 'a' }, { x: 1 }, 'b'])).toMatchObject({
      dialect: 'lime',
      events: [{ type: 'message' }, { type: 'message' }],
      problems: [{ path: '[1]' }],
    });
  });

  it('does not throw for an object that does', () => {
    const { proxy, revoke } = Proxy.revocable({}, {});
    revoke();
    expect(protocol.decode(proxy).problems).toHaveLength(1);
  });
});
