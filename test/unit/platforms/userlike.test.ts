import { describe, expect, it } from 'vitest';
import { press, read } from './wire.js';

const info = { cid: 'c', context: { step: 2 } };
const packet = (name, payload?) => read({ info, packet: { name, payload } });

describe('Userlike', () => {
  it('formats a body only when it says so, and reports one that is too long', () => {
    expect(packet('message', { body: '*a*' }).blocks[0].literal).toBe(true);
    expect(packet('message', { body: '*a*', text_format: 'markdown_v1' }).blocks).toEqual([
      { kind: 'text', text: '*a*' },
    ]);
    expect(packet('message', { body: 'a'.repeat(5000) }).problems).toEqual([]);
    expect(packet('message', { body: 'a'.repeat(5001) }).problems).toHaveLength(1);
  });

  it.each([
    [{ options: [{ label: 'A', value: 'a' }] }, { label: 'A', value: 'a' }],
    [{ bubbles: [{ title: 'A', id: 7 }] }, { title: 'A', id: 7, label: 'A', value: 7 }],
    [{ choices: ['A'] }, { label: 'A', value: 'A' }],
  ])('answers the bubbles %j with a click that repeats the option', async (options, click) => {
    const { buttons, blocks } = packet('bubbles', { fallback: 'Choose', ...options });
    expect(blocks[0].text).toBe('Choose');
    const frame = await press(buttons[0]);
    expect(frame.info).toMatchObject(info);
    expect(frame.packet).toEqual({ name: 'click', payload: click });
  });

  it('keeps no context beyond a packet’s own clicks', async () => {
    expect(packet('message', { body: 'Name?' }).input).toBeUndefined();
    const { buttons } = read([
      { info, packet: { name: 'message', payload: { body: 'Hi' } } },
      { packet: { name: 'bubbles', payload: { options: ['A'] } } },
    ]);
    expect((await press(buttons[0])).info.context).toEqual({});
  });

  it('shows a carousel as cards and a list template as rows', () => {
    const options = [
      { label: 'A', image: '/a.png' },
      { label: 'B', description: 'b' },
    ];
    expect(packet('carousel', { options }).blocks[0].cards).toMatchObject([
      { media: { url: '/a.png' }, buttons: [{ label: 'A' }] },
      { title: 'B', text: 'b' },
    ]);
    expect(packet('list_template', { options }).blocks[0].sections[0].rows[1]).toMatchObject({
      title: 'B',
      choose: { label: 'B' },
    });
  });

  it('reports a template with more options than Userlike takes', () => {
    expect(packet('button_template', { body: 'Hi', options: [...'abcd'] }).problems).toEqual([
      'packet.payload.options: Userlike takes at most 3, though all are shown here',
    ]);
  });

  it('opens links without telling the bot', () => {
    const link = { label: 'A', url: '/a' };
    const buttons = [{ label: 'A', intent: { kind: 'open', url: '/a', target: 'tab' } }];
    expect(packet('button', link).buttons).toEqual(buttons);
    expect(packet('buttons', { buttons: [link] }).buttons).toEqual(buttons);
  });

  it.each([
    [{ link: '/a.JPG?v=1' }, 'image'],
    [{ link: '/a.mp4' }, 'video'],
    [{ link: '/a', mime_type: 'audio/ogg' }, 'audio'],
    [{ link: '/a.pdf' }, 'file'],
  ])('takes the media %j for %s', (payload, kind) => {
    expect(packet('media', payload).blocks).toMatchObject([{ kind }]);
  });

  it.each([
    ['delay', { seconds: 2 }, [{ type: 'wait', ms: 2000 }]],
    ['delay', { ms: 20 }, [{ type: 'wait', ms: 20 }]],
    ['delay', { duration: '1.5' }, [{ type: 'wait', ms: 1500 }]],
    ['delay', { duration: 800 }, [{ type: 'wait', ms: 800 }]],
    ['navigate', { url: '/a' }, [{ type: 'navigate', url: '/a', target: 'page' }]],
    ['navigate', { url: 'javascript:1' }, []],
    ['contact_update', { name: 'Ivy' }, [{ type: 'profile', visitor: { name: 'Ivy' } }]],
    ['abort', undefined, [{ type: 'handoff' }]],
    ['forward_any', {}, [{ type: 'handoff' }]],
    ['forward_group', { group_id: 4 }, [{ type: 'handoff', to: '4' }]],
    ['forward_skills', { skills: ['de', 'sales'] }, [{ type: 'handoff', to: 'de,sales' }]],
    ['end', undefined, [{ type: 'end' }]],
    ['note_create', { body: 'Private' }, []],
    ['conversation_update', { subject: 'Order' }, []],
  ])('reads %s %j', (name, payload, events) => {
    expect(packet(name, payload).events).toEqual(events);
  });
});
