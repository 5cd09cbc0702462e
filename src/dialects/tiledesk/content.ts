import type { Block } from '../../model/blocks.js';
import type { ChatEvent } from '../../model/events.js';
import type { Field } from '../field.js';
import { targetOf } from './buttons.js';
import { readGallery, readPreviews } from './cards.js';
import { readForm } from './form.js';
import { captionOf, readMedia } from './media.js';
import type { Content, Scope } from './message.js';

const mediaTypes = ['image', 'file', 'frame', 'tts', 'audio', 'video'];

const listOf = (block?: Block): Block[] => (block ? [block] : []);

function redirectEvents(metadata: Field): ChatEvent[] {
  const url = metadata.get('src').url('link', 'the redirect');
  if (!url) return [];
  return [{ type: 'navigate', url, target: targetOf(metadata.get('target').word(), url) }];
}

/** What a message of any `type` but `text` shows and does. */
export function readContent(scope: Scope, type: string, text: string): Content {
  const { message, options } = scope;
  if (type === 'html') {
    const html = message.get('text').text();
    return { above: html?.trim() ? [{ kind: 'html', html }] : [] };
  }
  if (type === 'url_preview') return { above: listOf(readPreviews(scope)) };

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
  if (type === 'redirect') return { text, after: redirectEvents(message.get('metadata').object()) };
  message.get('type').report('not a known type, so only the text and buttons are shown');
  return { text };
}
