import { describe, expect, it } from 'vitest';
import { frameOf, press, read } from './wire.js';

const picker = (sections, images?) => ({
  type: 'interactive',
  interactiveData: {
    receivedMessage: { title: 'Choose' },
    data: { requestIdentifier: 'r1', images, listPicker: { sections } },
  },
});
const item = (identifier, more = {}) => ({ identifier, title: identifier.toUpperCase(), ...more });

describe('Apple’s list picker', () => {
  it('is a list in the given order, answered with the chosen item', async () => {
    const items = [item('b', { order: 2 }), item('a', { order: 1, imageIdentifier: 'i' })];
    const [list] = read(
      picker([{ title: 'Ferns', items }], [{ identifier: 'i', data: 'AA==' }]),
    ).blocks;
    const [{ rows }] = list.sections;
    expect(list.header.title).toBe('Choose');
    expect(rows).toMatchObject([
      { title: 'A', media: { url: 'data:image/png;base64,AA==' } },
      { title: 'B' },
    ]);
    expect((await press(rows[1].choose)).interactiveData.data).toMatchObject({
      requestIdentifier: 'r1',
      listPicker: { sections: [{ title: 'Ferns', items: [item('b')] }] },
    });
  });

  it('is a form when several items may be chosen', async () => {
    const [form] = read(
      picker([
        { title: 'Extras', multipleSelection: true, items: [item('a'), item('b'), item('c')] },
        { title: 'Wrap', items: [item('d'), item('e')] },
      ]),
    ).blocks;
    const [, a, b, c, wrap] = form.fields;
    expect([a.type, wrap.type]).toEqual(['checkbox', 'select']);
    const values = { [a.name]: true, [b.name]: false, [c.name]: true, [wrap.name]: 'e' };
    const frame = await frameOf({ kind: 'form', values, reply: form.reply });
    expect(frame.interactiveData.data.listPicker.sections).toEqual([
      { title: 'Extras', items: [item('a'), item('c')] },
      { title: 'Wrap', items: [item('e')] },
    ]);
  });

  it('reports an interactive message of another kind', () => {
    expect(read({ interactiveData: { data: { event: {} } } }).problems).toEqual([
      'interactiveData.data.listPicker: missing or without items, so this message is left out',
    ]);
  });
});
