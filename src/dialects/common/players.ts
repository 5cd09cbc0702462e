import type { Block, FrameBlock, VideoBlock } from '../../model/blocks.js';

export type Size = Pick<FrameBlock, 'width' | 'height'>;

const youTube =
  /^https?:\/\/(?:www\.|m\.)?youtu(?:\.be\/|be\.com\/(?:embed\/|shorts\/|live\/|watch\?(?:.*&)?v=))([\w-]+)/i;

/** The block for an address that may be a page, a video file or a video on YouTube. */
export function embed(url: string, size: Size): FrameBlock | VideoBlock {
  const id = youTube.exec(url)?.[1];
  if (!id) {
    const isFile = /^[^?#]*\.(mp4|m4v|mov|ogv|webm)([?#]|$)/i.test(url);
    return { kind: isFile ? 'video' : 'frame', url, ...size };
  }
  // YouTube refuses to be framed at any address but this one.
  const start = /[?&]t=(\d+)s?(&|$)/.exec(url)?.[1];
  const player = `https://www.youtube.com/embed/${id}${start ? `?start=${start}` : ''}`;
  return { kind: 'frame', url: url.includes('/embed/') ? url : player, ratio: 16 / 9, ...size };
}

/** No video element can play a page of YouTube, so a video there gets YouTube's own player. */
export function withPlayer(block: Block): Block {
  if (block.kind !== 'video' || !youTube.test(block.url)) return block;
  const { url, width, height, title } = block;
  return { ...embed(url, { width, height }), title };
}
