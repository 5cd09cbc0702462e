import { codeBlock, offering, samplesIn, withoutTags } from './payloads.js';

/** For each platform: a sample with something to press, and how to tell an answer in its format. */
const platforms = [
  ['Messenger', 'Button template', ({ object }) => object === 'page'],
  ['Telegram', 'Calendar', ({ callback_query, message }) => callback_query ?? message?.chat],
  ['Viber', 'Text with a keyboard', ({ event, sender }) => event === 'message' && sender],
  ['Apple', 'Several choices', ({ sourceId }) => sourceId],
  ['ManyChat', 'Text with buttons', ({ version }) => version === 'v2'],
  ['AbsolutChat', 'Gallery', ({ version }) => version === 'v1'],
  ['Userlike', 'Bubbles', ({ packet }) => packet],
  ['Corezoid', 'Dynamic carousel in pages', ({ chat_id, channel }) => chat_id && channel],
].map(([name, title, isAnswer]) => ({ name, title, isAnswer }));

/** What each platform's name shows. */
export const platformSamples = Object.fromEntries(
  platforms.map(({ name, title }) => [name, () => samplesIn(name.toLowerCase())(title)]),
);

export const platformMenu = () =>
  offering(
    { text: 'Each of these is sent and answered in its own format.' },
    ...Object.keys(platformSamples),
    'All features',
  );

/** Shows an answer in a platform's format as it arrived. `undefined` for any other message. */
export function echoPlatform(message) {
  const platform = platforms.find(({ isAnswer }) => isAnswer(message));
  if (!platform) return undefined;
  const text = `The bot received this, in ${platform.name}’s format:\n\n${codeBlock(message)}`;
  return offering(withoutTags(text), 'Other platforms', 'Menu');
}
