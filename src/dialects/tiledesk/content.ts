import type { Block } from '../../model/blocks.js';
import { readGallery, readPreviews } from './cards.js';
import { readForm } from './form.js';
import { captionOf, readMedia } from './media.js';
import { trimmedText, type Content, type Scope } from './message.js';
import { withLineBreaks } from './tags.js';

const mediaTypes = ['image', 'file', 'frame', 'tts', 'audio', 'video'];

const listOf = (block?: Block): Block[] => (block ? [block] : []);

/** The text and blocks of a message of this `type`. */
export function readContent(scope: Scope, type: string): Content {
  const { message, options } = scope;
  if (type === 'html') {
    const html = message.get('text').text();
    return { above: html?.trim() ? [{ kind: 'html', html }] : [] };
  }
  if (type === 'url_preview') return { above: listOf(readPreviews(scope)) };

  const text = withLineBreaks(trimmedText(message));
  if (type === 'gallery') {
    return {
      text,
      below: listOf(readGallery(scope.attribute('attachment').object().get('gallery'))),
    };
  }
  if (type === 'form') {
    return { text, below: listOf(readForm(scope.attribute('form').object(), options.lang)) };
  }
  if (mediaTypes.includes(type)) {
    const block = readMedia(type, message.get('metadata').object());
    return { text: captionOf(text, block), above: listOf(block) };
  }
  if (type !== 'text' && type !== 'redirect') {
    message.get('type').report('not a known type, so only the text and buttons are shown');
  }
  return { text };
}
