import { expect, it, vi } from 'vitest';
import { messenger, newId } from './messenger.js';

it('marks a conversation whose message failed out of sight, until Retry has sent it', async () => {
  const settings = { id: newId(), home: '', start: 'off' };
  const refusal = Promise.withResolvers<void>();
  const send = vi.fn(() => refusal.promise);
  const before = await messenger(settings, { adapter: () => ({ send }) });
  before.element.send('urgent');
  await before.press('[part~=back]');
  expect(await before.find('[part~=conversation]', 'You: urgent')).not.toHaveTextContent(
    'Not sent.',
  );
  await expect.poll(() => send).toHaveBeenCalled();
  refusal.reject(new Error('refused'));
  await before.find('[part~=conversation]', 'Not sent.');
  await before.leave();

  const chat = await messenger(settings);
  await chat.press('[part~=conversation]', 'Not sent.');
  await chat.press('.fault button', 'Retry');
  await chat.expectMessages('urgent', 'Re: urgent');
  await chat.press('[part~=back]');
  expect(await chat.find('[part~=conversation]', 'Re: urgent')).not.toHaveTextContent('Not sent.');
});
