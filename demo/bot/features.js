import { escaped, offering, sample, withoutTags } from './payloads.js';
import { platformMenu } from './platforms.js';

export const onward = (payload) => offering(payload, 'All features', 'Menu');

const shown = (title) => () => onward(sample(title));

/** One entry for each thing that the widget can show, beyond those of the main menu. */
export const features = {
  Markdown: shown('Markdown'),
  'Reply buttons': () => sample('Reply buttons'),
  'URL buttons': () => [sample('URL buttons'), onward({ text: 'Links stay usable as we go on.' })],
  'Action buttons': () => sample('Action buttons'),
  Image: shown('Image'),
  File: shown('File'),
  Audio: shown('Text with speech'),
  Video: shown('Video'),
  Frame: shown('Frame'),
  HTML: shown('HTML'),
  'Link previews': shown('Link previews'),
  'Locked input': () => sample('Locked input'),
  'Profile update': () => offering(sample('Profile update'), 'Who am I?', 'All features'),
  'Hidden message': () => [
    { text: 'This one is for the staff only.', attributes: { subtype: 'info' } },
    onward({ text: 'I sent two messages. The first was hidden.' }),
  ],
  Microlanguage: () =>
    [
      'All of this is one plain text with a few tags.',
      '\\split:400',
      'The fern is back in stock.',
      'tdImage,w280 h210:media/fern.svg',
      '* Add to basket tdIntent:add:fern',
      '* All features',
    ].join('\n'),
  Redirect: () =>
    onward({
      type: 'redirect',
      text: 'I have opened the care guide for you.',
      metadata: { src: 'media/care-guide.html', target: 'self' },
    }),
  'A later message': (_message, conversation) => {
    const remind = () => conversation.send(onward({ text: 'Time to water the fern!' }));
    // The relay may have stopped by then, and there is nobody left to remind.
    setTimeout(() => remind().catch(() => {}), 4000).unref();
    return 'Close the chat. I will write again in a few seconds.';
  },
  'A faulty payload': () => ({
    text: 'One of my two buttons has no link. The other still works, and the console says why.',
    buttons: [
      { type: 'url', value: 'Nowhere' },
      { type: 'text', value: 'All features' },
    ],
  }),
  'Other platforms': platformMenu,
};

export function whoAmI({ attributes: { userFullname, userEmail } = {} }) {
  const who = escaped([userFullname, userEmail].filter(Boolean).join(', '));
  const text = who ? `Your messages now say that you are ${who}.` : 'You have not told me yet.';
  return onward(withoutTags(text));
}
