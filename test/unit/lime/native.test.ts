import { describe, expect, it } from 'vitest';
import { toMarkdown } from '../../../src/dialects/whatsapp/text.js';
import { sample, samplesOf } from '../../support/samples.js';
import { frameOf, press, read } from '../platforms/wire.js';

const native = (content) => read({ type: 'application/json', content });

describe('Messenger', () => {
  const shown = (title: string) => read(sample('messenger', title));
  const messaging = (frame) => frame.entry[0].messaging[0];

  it('shows the same inside LIME as on its own', () => {
    const seen = ({ events }) =>
      JSON.stringify(events, (key, value) => (key === 'reply' ? 0 : value));
    for (const { title, payload } of samplesOf('messenger').filter(
      ({ payload }) => payload.message,
    )) {
      expect(seen(native(payload.message)), title).toBe(seen(read(payload)));
    }
  });

  it('answers with a webhook event, or inside LIME with the payload as text', async () => {
    expect(messaging(await press(shown('Button template').buttons[0]))).toMatchObject({
      sender: { id: 'c1' },
      postback: { title: 'Track it', payload: 'TRACK' },
    });
    const { buttons } = shown('Quick replies');
    expect(messaging(await press(buttons[0])).message).toEqual({
      mid: 'm1',
      text: 'Kitchen',
      quick_reply: { payload: 'ROOM_KITCHEN' },
    });
    const place = { kind: 'location', latitude: 1, longitude: 2, reply: buttons[2].intent.reply };
    expect(messaging(await frameOf(place)).message.attachments).toEqual([
      { type: 'location', payload: { coordinates: { lat: 1, long: 2 } } },
    ]);
    const inLime = native(sample('messenger', 'Quick replies').message);
    expect(await press(inLime.buttons[0])).toMatchObject({
      type: 'text/plain',
      content: 'ROOM_KITCHEN',
    });
  });

  it('asks the visitor to type what Messenger would fill in', () => {
    expect(shown('Email request')).toMatchObject({ buttons: [], input: { expects: 'email' } });
  });

  it('takes a discount off a receipt, and reads its time in seconds', () => {
    const [{ sums, total, facts }] = shown('Receipt template').blocks;
    expect([sums.map(({ amount }) => amount), total]).toEqual([[70, 4.5, -5], 69.5]);
    expect(facts).toContainEqual({
      label: { term: 'date' },
      value: { date: '2027-03-02T09:30:00.000Z' },
    });
  });

  it("shows a pass's seat once when the airline repeats it", () => {
    const payload = sample('messenger', 'Boarding pass');
    payload.message.attachment.payload.boarding_pass[0].auxiliary_fields = [
      { label: 'SEAT', value: '14A' },
    ];
    const [, pass] = read(payload).blocks;
    expect(pass).toMatchObject({ from: { code: 'LHR' }, to: { city: 'Amsterdam' } });
    expect(pass.facts.filter(({ value }) => value === '14A')).toHaveLength(1);
  });

  it('says what only Messenger can show', () => {
    const attachment = { type: 'image', payload: { attachment_id: '7' } };
    expect(read({ message: { attachment } }).problems).toEqual([
      'message.attachment.payload.attachment_id: only Messenger can fetch this, so send a url instead',
    ]);
  });
});

describe('WhatsApp', () => {
  const shown = (title: string) => read(sample('whatsapp', title));

  it('answers a button with its title, and its id in the metadata', async () => {
    expect(await press(shown('Reply buttons').buttons[0])).toMatchObject({
      type: 'text/plain',
      content: 'Reserve it',
      metadata: { '#wa.interactive.button.id': 'reserve' },
    });
  });

  it('fills in a template', () => {
    const { blocks, buttons } = shown('Template');
    expect(blocks[0].text).toBe(
      '<b>Ready to collect</b>\n\nHello Ana, order **FH-20418** is waiting at the till.',
    );
    expect(buttons.map(({ intent }) => intent.kind)).toEqual(['reply', 'call']);
  });

  it('shows the text of a kind that needs WhatsApp itself', () => {
    const { blocks, problems } = native({ interactive: { type: 'flow', body: { text: 'Book' } } });
    expect(blocks).toEqual([{ kind: 'text', text: 'Book' }]);
    expect(problems).toEqual([expect.stringMatching(/^content\.interactive\.type: not a kind/)]);
  });

  it.each([
    ['*a b* and ~c~', '**a b** and ~~c~~'],
    ['2*3*4, 5~7 or 8~9', '2*3*4, 5~7 or 8~9'],
    ['`*a*` https://a.test/~b~', '`*a*` https://a.test/~b~'],
  ])('reads %s as %s', (written, markdown) => {
    expect(toMarkdown(written)).toBe(markdown);
  });
});
