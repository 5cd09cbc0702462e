import type { Block, CardBlock, ImageBlock } from '../../model/blocks.js';
import { limits } from '../../model/limits.js';
import { Field } from '../field.js';
import { readButtons } from './buttons.js';
import type { Scope } from './message.js';

function imageAt(field: Field): ImageBlock | undefined {
  const url = field.url('media');
  return url ? { kind: 'image', url } : undefined;
}

function readCard(item: Field): CardBlock | undefined {
  const media = imageAt(item.get('preview').object().get('src'));
  const title = item.get('title').text();
  const text = item.get('description').text();
  // A visitor may ask about one card and then choose another.
  const buttons = readButtons(item.get('buttons')).map((one) => ({ ...one, lasting: true }));
  return media || title || text || buttons.length
    ? { kind: 'card', media, title, text, buttons }
    : item.report('empty, so this card is left out');
}

export function readGallery(gallery: Field): Block | undefined {
  const cards = gallery.items().flatMap((item) => readCard(item.object()) ?? []);
  return cards.length ? { kind: 'carousel', cards } : gallery.report('has no cards to show');
}

/** The text is a JSON list of described pages, or bare URLs. No page is fetched to describe it. */
export function readPreviews(scope: Scope): Block | undefined {
  const { message } = scope;
  const text = message.get('text').parsed();
  const shown = [
    message.get('displayFields'),
    message.get('metadata').parsed().get('displayFields'),
    scope.attribute('displayFields'),
  ].find((field) => field.present);
  const shows = (part: string): boolean => shown?.object().get(part).flag() !== false;

  const urls =
    typeof text.value === 'string' && text.text()?.match(/https?:\/\/[^\s"<>]*[^\s"<>,;]/gi);
  const list = typeof text.value === 'string' ? new Field(urls, text.problems, text.path) : text;
  const rows = list.items(limits.previews).flatMap((item): CardBlock | [] => {
    const url = (typeof item.value === 'string' ? item : item.get('source_name')).url(
      'link',
      'this preview',
    );
    if (!url) return [];
    const title = shows('title') ? item.get('source_file_name').text() : undefined;
    return {
      kind: 'card',
      media: shows('image') ? imageAt(item.get('source_image')) : undefined,
      title: title ?? url.replace(/^https?:\/\/(www\.)?/i, ''),
      text: shows('description') ? item.get('source_description').text() : undefined,
      link: { kind: 'open', url, target: 'tab' },
    };
  });
  return rows.length ? { kind: 'list', sections: [{ rows }] } : text.report('has no URLs to show');
}
