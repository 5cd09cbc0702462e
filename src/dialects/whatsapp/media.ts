import type { Block } from '../../model/blocks.js';
import type { Field } from '../field.js';
import { locationOf, mediaOf } from '../parts.js';

export const mediaTypes = ['image', 'sticker', 'audio', 'video', 'document', 'location'];

/** The medium of a message, header or parameter, which sits under the key that `type` names. */
export function readMedia(holder: Field): Block[] {
  const type = holder.get('type').word() ?? '';
  if (!mediaTypes.includes(type)) return [];
  const source = holder.get(type).object();
  if (type === 'location') {
    return locationOf(source, source.get('name').text(), source.get('address').text());
  }
  const kind = type === 'sticker' ? 'image' : type;
  const media = mediaOf(kind, source.get('link'), source.get('filename').text());
  return media ? [media] : [];
}
