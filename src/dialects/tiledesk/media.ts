import type { Block } from '../../model/blocks.js';
import { Field } from '../field.js';
import { fileName } from '../parts.js';
import { embed, type Size } from '../common/players.js';
import { linkTarget } from './encode.js';

/** `200`, `"200"` and `"200px"` are the same. `"100%"` and `"auto"` are what the bubble does. */
function pixels(field: Field): number | undefined {
  const { value } = field;
  if (typeof value === 'string' && /%|auto/i.test(value)) return undefined;
  const bare = typeof value === 'string' ? value.trim().replace(/px$/i, '') : value;
  const number = new Field(bare, field.problems, field.path).number();
  return number && number > 0 ? number : undefined;
}

function sizeOf(metadata: Field): Size {
  return { width: pixels(metadata.get('width')), height: pixels(metadata.get('height')) };
}

/** The block for a message of type `image`, `file`, `frame`, `tts`, `audio` or `video`. */
export function readMedia(type: string, metadata: Field): Block | undefined {
  const src = metadata.get('src');
  const name = metadata.get('name').text();
  const mime = metadata.get('type').word();
  const holds = (kind: string): boolean => type === kind || !!mime?.includes(kind);

  if (type === 'image') {
    const url = src.url('media', 'the image');
    const alt = metadata.get('alt').text() ?? name;
    return url ? { kind: 'image', url, alt, ...sizeOf(metadata) } : undefined;
  }
  // A frame marked "video" may be a file or a player's page, so its address decides.
  if (type === 'frame' && !mime?.startsWith('video/')) {
    const url = src.url('frame', 'the frame');
    return url ? { ...embed(url, sizeOf(metadata)), title: name } : undefined;
  }
  if (type === 'tts' || holds('audio')) {
    const url = src.url('media', 'the sound');
    return url ? { kind: 'audio', url, title: name } : undefined;
  }
  if (holds('video')) {
    const url = src.url('media', 'the video');
    if (!url) return undefined;
    const size = sizeOf(metadata);
    const player = embed(url, size);
    // Of all addresses, only YouTube's come with a ratio, and no video element can play them.
    if (player.ratio) return { ...player, title: name };
    const preview = metadata.get('poster').url('media');
    return { kind: 'video', url, preview, title: name, ...size };
  }
  const url = src.url('link', 'the file');
  const bytes = metadata.get('size').number();
  return url ? { kind: 'file', url, name: name ?? fileName(url), mime, bytes } : undefined;
}

/** Tiledesk starts a file's text with a link to the file, which the block already is. */
export function captionOf(text: string, block?: Block): string {
  const [link, target = ''] =
    /^\[(?:\\.|[^\]\\])*\]\((.*)\)$/m.exec(text.split('\n', 1)[0] ?? '') ?? [];
  const isOwnLink =
    link && block && 'url' in block && [block.url, linkTarget(block.url)].includes(target);
  return isOwnLink ? text.slice(link.length).trim() : text;
}
