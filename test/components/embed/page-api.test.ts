import { expect, it, vi } from 'vitest';
import { signOut } from '../../../src/conversation/storage/sign-out.js';
import { installPageApi } from '../../../src/embed/page-api.js';
import { storageKey } from '../../../src/embed/sign-out.js';
import { widget } from './stage.js';

it('queued calls keep what they were given, and go on past a mistake', async () => {
  const failed = vi.spyOn(console, 'error').mockImplementation(() => {});
  window.Tessera = Object.assign(() => {}, { q: [['on', 'open'], ['open'], ['sned', 'x']] });
  installPageApi();
  const payload = { text: 'one' };
  Tessera('receive', payload);
  payload.text = 'two';
  Tessera('receive', payload);
  payload.text = 'three';
  Tessera('show');
  const { errors, shows } = widget();
  await shows(['one', 'two']);
  expect(errors).toEqual(['open is not a command; did you mean show?', 'sned is not a command']);
  expect(failed).toHaveBeenCalledOnce();
});

it('each method copies its argument at the call, before and after the panel has loaded', async () => {
  const { element, loaded } = widget({ start: 'off', open: '' });
  const sent: unknown[] = [];
  element.adapter = () => ({
    send: ({ text, attributes }) => void sent.push([text, attributes.plan, attributes.payload]),
  });
  const callAndChange = (word: string) => {
    const visitor = { data: { word } };
    const payload = { text: `Bot ${word}` };
    const message = { text: word, attributes: { plan: word } };
    element.identify(visitor);
    element.receive(payload);
    element.send(message);
    element.send(`Plain ${word}`);
    visitor.data.word = payload.text = message.text = message.attributes.plan = 'changed';
  };
  callAndChange('early');
  await loaded();
  await expect.poll(() => sent).toHaveLength(2);
  callAndChange('late');
  await expect
    .poll(() => sent)
    .toEqual(
      ['early', 'late'].flatMap((word) => [
        [word, word, undefined],
        [`Plain ${word}`, undefined, { word }],
      ]),
    );
  await expect.poll(() => element.shadowRoot!.textContent).toMatch(/Bot early[^]*Bot late/);
  expect(element.shadowRoot!.textContent).not.toContain('changed');
});

it('a listener can come late, and can be taken off', async () => {
  installPageApi();
  widget();
  await Promise.resolve();
  const calls: string[] = [];
  const opened = () => calls.push('open');
  Tessera('on', 'ready', () => calls.push('ready'));
  Tessera('on', 'open', opened);
  Tessera('show');
  Tessera('hide');
  Tessera('off', 'open', opened);
  Tessera('show');
  expect(calls).toEqual(['ready', 'open']);
});

it('refuses a payload that has no JSON, from the page and from its adapter, and goes on sending', async () => {
  const { element, errors, loaded } = widget({ start: 'off', open: '', storage: 'session' });
  const order = { type: 'order', total: 1n };
  const sent: string[] = [];
  element.id = `chat-${crypto.randomUUID()}`;
  element.renderers = { order: () => 'An order' };
  element.adapter = ({ receive }) => ({
    send: ({ text }) => void (sent.push(text), receive(order)),
  });
  await loaded();
  element.receive(order);
  element.send('one');
  await expect
    .poll(() => errors)
    .toEqual(Array(2).fill('receive() takes JSON, but got this object'));
  element.send('two');
  await expect.poll(() => sent).toEqual(['one', 'two']);
});

it.each([
  ['storage', 'session', 'Bea'],
  ['identity', 'somebody', undefined],
])('after a change of %s to %s, the visitor is %s', async (setting, value, name) => {
  const { element, loaded } = widget({ start: 'off', open: '', id: `chat-${crypto.randomUUID()}` });
  const senders: unknown[] = [];
  element.adapter = () => ({ send: (frame) => void senders.push(frame.senderFullname) });
  await loaded();
  element.identify({ id: 'a', name: 'Ada' });
  element.identify({ id: 'b', name: 'Bea' });
  element.setAttribute(setting, value);
  element.send('Hello');
  await expect.poll(() => senders).toEqual([name]);
});

it('names no visitor to another backend once they have signed out elsewhere', async () => {
  const { element, loaded } = widget({ start: 'off', open: '', id: `chat-${crypto.randomUUID()}` });
  const senders: unknown[] = [];
  element.adapter = () => ({ send: (frame) => void senders.push(frame.senderFullname) });
  await loaded();
  element.identify({ id: 'a', name: 'Ada' });
  const named = Date.now();
  await expect.poll(Date.now).toBeGreaterThan(named);
  signOut(storageKey(element), true);
  element.setAttribute('bot', 'another');
  element.send('Hello');
  await expect.poll(() => senders).toEqual([undefined]);
});
