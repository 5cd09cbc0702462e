import { expect, it, vi } from 'vitest';
import { wrapAdapter } from '../../../src/embed/own-adapter.js';
import { recordingHost, settingsFor } from '../../support/recording-host.js';

const connect = (own: unknown) => wrapAdapter(own as never)(recordingHost().host, settingsFor(''));

it.each([() => undefined, async () => ({ send() {} })])('names what %s lacks', (own) => {
  expect(() => connect(own)).toThrow('must return an object with send()');
});

it('closes although the owner’s close throws', () => {
  const logged = vi.spyOn(console, 'error').mockImplementation(() => undefined);
  const failure = new Error('already closed');
  const close = () => {
    throw failure;
  };
  connect(() => ({ send() {}, close })).close();
  expect(logged).toHaveBeenCalledWith(expect.stringContaining('close()'), failure);
});
