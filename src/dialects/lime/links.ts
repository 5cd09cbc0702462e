import type { Block, CardBlock } from '../../model/blocks.js';
import type { Intent } from '../../model/buttons.js';
import { safeUrl } from '../../model/url.js';
import type { Field } from '../field.js';
import { eventsOf, mediaOf, textBlocks, type Media } from '../parts.js';
import { plain, type Reader } from './document.js';

const extensions = /\.(?:(jpe?g|png|gif|webp|avif|svg)|(mp3|wav|ogg|m4a)|(mp4|webm))(?:[?#]|$)/i;

function kindOf(mime: string | undefined, uri: unknown): string | undefined {
  if (mime) return mime.split('/', 1)[0]?.replace('sticker', 'image').replace('voice', 'audio');
  const [, image, audio, video] = (typeof uri === 'string' && extensions.exec(uri)) || [];
  return image ? 'image' : audio ? 'audio' : video && 'video';
}

function ratioOf(field: Field): number | undefined {
  const [width, height = 1] = field.text()?.split(/[:/x]/, 2).map(Number) ?? [];
  if (width === undefined) return undefined;
  const ratio = width / height;
  return ratio > 0 && ratio < Infinity
    ? ratio
    : field.report('expected a ratio such as 16:9, so it is ignored');
}

function readMedia(content: Field, title: string | undefined): Media | undefined {
  const uri = content.get('uri');
  const mime = content.get('type').word();
  const media = mediaOf(kindOf(mime, uri.value), uri, title);
  if (!media) return undefined;
  if (media.kind === 'file') return { ...media, mime, bytes: content.get('size').number() };
  if (media.kind === 'audio') return { ...media, title };
  const preview = content.get('previewUri').url('media');
  const ratio = ratioOf(content.get('aspectRatio'));
  if (media.kind === 'video') return { ...media, preview, ratio, title };
  // A GIF's preview is a still.
  return { ...media, preview: mime === 'image/gif' ? undefined : preview, ratio, alt: title };
}

export const readMediaLink: Reader = (content, { from }) => {
  const title = plain(content.get('title'));
  const text = content.get('text').text();
  const media = readMedia(content, title);
  if (!media) return eventsOf({ blocks: [...textBlocks(title), ...textBlocks(text)] });
  // The title of a visitor's picture is only its file name.
  const titled = title && from === 'bot' && (media.kind === 'image' || media.kind === 'video');
  const blocks: Block[] = titled
    ? [{ kind: 'card', media, title, text }]
    : [media, ...textBlocks(text)];
  return eventsOf({ blocks });
};

/** What following a web link does. */
export function readLinkIntent(link: Field, lost: string): Intent | undefined {
  const uri = link.get('uri');
  const [, scheme, rest = ''] = /^(tel|share):(.*)/is.exec(uri.text()?.trim() ?? '') ?? [];
  if (scheme?.toLowerCase() === 'share') {
    const url = /^https?:/i.test(rest) ? safeUrl(rest, 'link') : undefined;
    return { kind: 'share', url, text: url || !rest ? undefined : rest };
  }
  if (rest) return { kind: 'call', number: rest.replace(/^\/+|%20/g, '').replace(/%2B/i, '+') };
  const url = uri.url('link', lost);
  if (!url) return undefined;
  const field = link.get('target');
  const target = field.word() ?? 'blank';
  const inside = /^self(compact|tall)?$/.test(target);
  if (!inside && target !== 'blank') field.report('not a known target, so a new tab is used');
  return { kind: 'open', url, target: inside && safeUrl(url, 'frame') ? 'viewer' : 'tab' };
}

export const readWebLink: Reader = (content) => {
  const title = plain(content.get('title'));
  const text = content.get('text').text();
  const url = content.get('previewUri').url('media');
  const media = url ? ({ kind: 'image', url } as const) : undefined;
  const card: CardBlock = { kind: 'card', media, title, text };
  const intent = readLinkIntent(content, 'the link');
  if (intent?.kind === 'open') {
    const named = title
      ? card
      : { ...card, title: plain(content.get('text')) ?? intent.url, text: undefined };
    return eventsOf({ blocks: [{ ...named, link: intent }] });
  }
  const label = intent?.kind === 'call' ? intent.number : '';
  const shared = intent?.kind === 'share' && { ...intent, text: intent.text ?? title ?? text };
  return eventsOf({
    blocks: title || media ? [card] : textBlocks(text),
    buttons: intent && [{ label, intent: shared || intent }],
  });
};
