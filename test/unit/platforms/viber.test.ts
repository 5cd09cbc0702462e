import { describe, expect, it } from 'vitest';
import { frameOf, press, read } from './wire.js';

const send = (message) => read({ receiver: 'r', ...message });
const keyboard = (...Buttons) =>
  send({ type: 'text', text: 'Hi', tracking_data: 't', keyboard: { Buttons } });

describe('Viber', () => {
  it.each([
    [
      { type: 'picture', media: '/a', thumbnail: '/t' },
      { kind: 'image', url: '/a', preview: '/t' },
    ],
    [
      { type: 'video', media: '/a' },
      { kind: 'video', url: '/a' },
    ],
    [
      { type: 'file', media: '/a', file_name: 'A', size: '9' },
      { kind: 'file', name: 'A', bytes: 9 },
    ],
    [
      { type: 'contact', contact: { name: 'Ivy', phone_number: 1 } },
      { name: 'Ivy', phones: ['1'] },
    ],
    [
      { type: 'location', location: { lat: '1.5', lon: 2 } },
      { latitude: 1.5, longitude: 2 },
    ],
    [
      { type: 'url', media: 'shop.test/a' },
      { text: 'https://shop.test/a', literal: true },
    ],
  ])('reads %j', (message, block) => {
    expect(send(message)).toMatchObject({ blocks: [block], problems: [] });
  });

  it('names the sender', () => {
    const sender = { name: 'Ivy', avatar: '/i.png' };
    expect(send({ type: 'text', text: 'Hi', sender }).messages).toMatchObject([sender]);
  });

  it('answers with the action’s body and the tracking data', async () => {
    const { buttons } = keyboard({
      Text: '<font color="red"><b>Go</b></font>',
      ActionBody: 'go',
      Silent: true,
    });
    expect(buttons).toMatchObject([{ label: 'Go', intent: { silent: true } }]);
    expect(await press(buttons[0])).toMatchObject({
      event: 'message',
      sender: { id: 'c1' },
      message: { type: 'text', text: 'go', tracking_data: 't' },
      silent: true,
    });
  });

  it('tells the bot of a followed link, a location, a phone number and typed text', async () => {
    const { buttons, blocks, input } = keyboard(
      { Text: 'A', ActionType: 'open-url', ActionBody: 'shop.test' },
      { Text: 'B', ActionType: 'location-picker', ActionBody: 'b' },
      { Text: 'C', ActionType: 'share-phone', ActionBody: 'c' },
      { Text: 'D', ActionType: 'none' },
    );
    expect(buttons.map(({ intent }) => intent.url ?? intent.kind)).toEqual([
      'https://shop.test',
      'location',
    ]);
    const frames = await Promise.all([
      press(buttons[0]),
      frameOf({ ...buttons[1].intent, latitude: 1, longitude: 2 }),
      frameOf({ kind: 'form', values: { phone: '+1' }, reply: blocks[1].reply }),
      frameOf({ kind: 'text', text: 'Hello', reply: input.reply }),
    ]);
    expect(frames.map((frame) => frame.message)).toEqual([
      { type: 'text', text: 'shop.test', tracking_data: 't' },
      { type: 'location', location: { lat: 1, lon: 2 }, tracking_data: 't' },
      { type: 'contact', contact: { phone_number: '+1' }, tracking_data: 't' },
      { type: 'text', text: 'Hello', tracking_data: 't' },
    ]);
  });

  it('hides the text field only when there is a button to press', () => {
    const locked = (Buttons) =>
      send({ keyboard: { InputFieldState: 'hidden', Buttons } }).input?.locked;
    expect(locked([{ Text: 'A', ActionBody: 'a' }])).toBe(true);
    expect(locked([{ Text: 'A', ActionType: 'none' }])).toBeUndefined();
  });

  it('fills one card after another with rich media’s tiles', () => {
    const card = (name) => [
      { Rows: 3, Image: `/${name}.png`, ActionType: 'open-url', ActionBody: `/${name}` },
      { Rows: 2, Text: `<b>${name}</b><br>2*3`, ActionType: 'open-url', ActionBody: `/${name}` },
      { Rows: 1, Columns: 3, Text: 'Buy', ActionBody: 'buy' },
      { Rows: 1, Columns: 3, Text: 'Save', ActionBody: 'save' },
    ];
    const rich_media = { ButtonsGroupRows: 6, Buttons: [...card('fern'), ...card('ivy')] };
    expect(send({ type: 'rich_media', rich_media }).blocks[0].cards).toMatchObject(
      ['fern', 'ivy'].map((name) => ({
        media: { url: `/${name}.png` },
        title: name,
        text: '2\\*3',
        link: { url: `/${name}` },
        buttons: [{ label: 'Buy' }, { label: 'Save' }],
      })),
    );
  });

  it('keeps the action of a card that is one tile', () => {
    const rich_media = { Buttons: [{ Text: 'Fern', ActionBody: 'fern' }] };
    expect(send({ rich_media }).blocks).toMatchObject([
      { title: 'Fern', buttons: [{ label: 'Fern' }] },
    ]);
  });
});
