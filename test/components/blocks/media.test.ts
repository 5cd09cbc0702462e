import { oneEvent } from '@open-wc/testing';
import { describe, expect, it } from 'vitest';
import { cdp, userEvent } from 'vitest/browser';
import { everyBlock } from '../../support/every-block.js';
import { stage } from './stage.js';

const svg = (width: number, height: number) =>
  `data:image/svg+xml,<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}"/>`;
const broken = 'data:image/png,broken';
const sizeOf = (element: Element) => {
  const { width, height } = element.getBoundingClientRect();
  return [Math.round(width), Math.round(height)];
};

describe('an image', () => {
  it('has the size that the bot gave, before and after it loads', async () => {
    const { one } = await stage({ kind: 'image', url: svg(900, 900), width: 200, height: 100 });
    expect(sizeOf(one('button'))).toEqual([200, 100]);
    await expect.poll(() => one('button').dataset.state).toBe('ready');
    expect(sizeOf(one('button'))).toEqual([200, 100]);
  });

  it('keeps its height when it turns out to be a portrait', async () => {
    const { one } = await stage({ kind: 'image', url: svg(600, 900) });
    expect(sizeOf(one('button'))).toEqual([300, 225]);
    await expect.poll(() => sizeOf(one('button'))).toEqual([150, 225]);
  });

  it('shows the preview and enlarges to the original', async () => {
    const [url, preview] = [svg(800, 600), svg(80, 60)];
    const { one, openViewer } = await stage({ kind: 'image', url, preview, alt: 'Fern' });
    expect(one('img').getAttribute('src')).toBe(preview);
    one('button').click();
    expect(openViewer).toHaveBeenCalledWith({ kind: 'image', url, title: 'Fern' });
  });

  it('falls back from a broken preview to the original', async () => {
    const { one } = await stage({ kind: 'image', url: svg(80, 60), preview: broken });
    await expect.poll(() => one('button').dataset.state).toBe('ready');
  });

  it('says when it is broken, and tries again on a press', async () => {
    const { one, words, openViewer, settled } = await stage({
      kind: 'image',
      url: broken,
      alt: 'Fern',
    });
    await expect.poll(words).toBe('Fern This couldn’t be shown. Retry');
    one('button').click();
    await settled();
    expect(one('img').getAttribute('src')).toBe(broken);
    expect(openViewer).not.toHaveBeenCalled();
  });
});

it('a thumbnail that failed is tried again after a while', async () => {
  const row = { kind: 'card', title: 'Fern', media: { kind: 'image', url: broken } } as const;
  const { one } = await stage({ kind: 'list', sections: [{ rows: [row] }] });
  const image = one<HTMLImageElement>('.thumbnail img');
  await expect.poll(() => image.dataset.state).toBe('error');
  delete image.dataset.state;
  await expect.poll(() => image.dataset.state).toBe('error');
});

describe('a picture that cannot be drawn', () => {
  it('is a file when the visitor sent it, or when few browsers know its format', async () => {
    const own = { kind: 'image', url: broken, alt: 'IMG_1.jpg', bytes: 2_000_000 } as const;
    const sent = await stage(own, { message: { from: 'visitor' } });
    await expect.poll(sent.words).toBe('Download IMG_1.jpg JPG · 2 MB');
    const scan = await stage({ kind: 'image', url: '/missing/Scan.TIFF?v=2' });
    await expect.poll(scan.words).toBe('Download Scan.TIFF TIFF');
    expect(scan.one('a').getAttribute('href')).toBe('/missing/Scan.TIFF?v=2');
  });
});

describe('a medium that failed while offline', () => {
  async function offline(on: boolean) {
    await cdp().send('Network.enable');
    await cdp().send('Network.setBlockedURLs', { urls: on ? ['*?offline*'] : [] });
  }

  it.each([
    [{ kind: 'image', url: '/demo/media/care-poster.jpg?offline' }, 'broken', '[data-state=ready]'],
    [{ kind: 'audio', url: '/demo/media/chime.mp3?offline' }, 'file', 'audio'],
    [
      { ...everyBlock.contact[0], photo: '/demo/media/sway.gif?offline' },
      'error',
      '[data-state=load]',
    ],
  ] as const)('is tried again once back online: $0.kind', async (block, failed, loaded) => {
    await offline(true);
    const { one } = await stage(block);
    await expect.poll(() => one(`[data-state=${failed}], .${failed}`)).toBeDefined();
    await offline(false);
    dispatchEvent(new Event('online'));
    await expect.poll(() => one(loaded)).toBeDefined();
  });
});

it('an empty file of the visitor’s says so, and a bot’s size of 0 says nothing', async () => {
  const file = { kind: 'file', url: '/a', name: 'a.txt', bytes: 0 } as const;
  expect((await stage(file, { message: { from: 'visitor' } })).words()).toMatch(/TXT · 0 bytes$/);
  expect((await stage(file)).words()).toMatch(/TXT$/);
});

describe('audio', () => {
  const url = '/demo/media/chime.mp3';

  it('seeks by keyboard, and plays', async () => {
    const { one } = await stage({ kind: 'audio', url });
    const audio = one<HTMLAudioElement>('audio');
    await expect.poll(() => one<HTMLInputElement>('input').disabled).toBe(false);
    one('input').focus();
    await userEvent.keyboard('{PageUp}');
    expect(audio.currentTime).toBeCloseTo(audio.duration / 10, 1);
    audio.loop = true;
    await userEvent.click(one('button'));
    await expect.poll(() => one('button').ariaLabel).toBe('Pause');
  });

  it('pauses whatever else is playing', async () => {
    const { one, root } = await stage({ kind: 'audio', url });
    const other = root.appendChild(Object.assign(new Audio(url), { loop: true }));
    await userEvent.click(one('.audio-track'));
    await other.play();
    await Promise.all([oneEvent(other, 'pause'), userEvent.click(one('button'))]);
    expect(other.paused).toBe(true);
  });
});

it('a video is a poster until played by keyboard, then takes its own shape and the focus', async () => {
  const { one, root } = await stage({ kind: 'video', url: '/demo/media/care.mp4', title: 'Care' });
  const video = one<HTMLVideoElement>('video');
  expect([video.controls, one('button').ariaLabel]).toEqual([false, 'Play: Care']);
  expect(sizeOf(video)).toEqual([300, 169]);
  one('button').focus();
  await userEvent.keyboard('{Enter}');
  await expect.poll(() => sizeOf(video)).toEqual([300, 225]);
  expect([video.controls, video.played.length > 0 || !video.paused]).toEqual([true, true]);
  expect(root.activeElement).toBe(video);
});

it.each(['audio', 'video'] as const)('%s that cannot play becomes a link', async (kind) => {
  const url = `data:${kind}/mp4,broken`;
  const { one } = await stage({ kind, url });
  await expect.poll(() => one('a')?.getAttribute('href')).toBe(url);
});

it('a file shows its type and size, and downloads under its name', async () => {
  const { one, words } = await stage(everyBlock.file[0], { locale: 'de' });
  expect(words()).toBe('Download Care guide.pdf PDF · 1,2 MB');
  expect(one<HTMLAnchorElement>('a').download).toBe('Care guide.pdf');
});

describe('a frame', () => {
  it('is titled, sized as asked, and opens in the viewer', async () => {
    const url = '/demo/media/logo.svg';
    const { one, openViewer } = await stage({ kind: 'frame', url, title: 'Map', height: 150 });
    expect([one('iframe').title, ...sizeOf(one('iframe'))]).toEqual(['Map', 330, 150]);
    one('button').click();
    expect(openViewer).toHaveBeenCalledWith({ kind: 'page', url, title: 'Map' });
  });
});

describe('where the owner allows no origin', () => {
  const refusing = { mayLoad: () => false, mapTiles: '/tiles/{z}/{x}/{y}.png' };

  it.each(Object.values(everyBlock).flat())('a block of $kind loads nothing', async (block) => {
    const { all } = await stage(block, refusing);
    expect(all('[src], [poster]')).toEqual([]);
  });

  it.each(['image', 'audio', 'video', 'frame'] as const)('%s is a link', async (kind) => {
    const { one } = await stage(everyBlock[kind][0], refusing);
    expect(one('a').getAttribute('href')).toBe(everyBlock[kind][0].url);
  });
});
