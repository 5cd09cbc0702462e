import { expect, type Chat } from '../../src/testing/index.js';

/** Records a second from Chromium's fake microphone, waits for the upload, and sends it. */
export async function sendVoiceNote(chat: Chat) {
  await chat.open();
  await chat.element.getByRole('button', { name: 'Record' }).click();
  await expect(chat.element.getByRole('timer')).not.toHaveText('00:00');
  await chat.element.getByRole('button', { name: 'Finish' }).click();
  await expect(chat.part('attachment').locator('audio')).toBeAttached();
  await chat.part('send').click();
}
