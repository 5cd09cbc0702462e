import { readdirSync, readFileSync } from 'node:fs';
import { extname } from 'node:path';
import { expect, type Page } from '@playwright/test';
import type { Block } from '../../src/model/blocks.js';
import type { Site } from './site.js';

const media = new URL('../../demo/media/', import.meta.url);
const types = {
  '.gif': 'image/gif',
  '.html': 'text/html',
  '.jpg': 'image/jpeg',
  '.mp3': 'audio/mpeg',
  '.mp4': 'video/mp4',
  '.pdf': 'application/pdf',
  '.svg': 'image/svg+xml',
};

/** Serves `demo/media` where the samples look for it. */
export function serveMedia(site: Site) {
  for (const file of readdirSync(media)) {
    const headers = { 'content-type': types[extname(file)] };
    site.serve(`/media/${file}`, readFileSync(new URL(file, media)), headers);
  }
}

/**
 * Shows each block as a message, in a widget with `storage="session"`. No one dialect has every
 * kind, so the blocks take the place of stored text and come back as history.
 */
export async function showBlocks(page: Page, blocks: readonly Block[]) {
  const chat = page.locator('tessera-chat');
  const marks = blocks.map((_, at) => ({ text: `block-${at}` }));
  await chat.evaluate((element, sent) => element.receive(sent), marks);
  await expect(chat).toContainText(marks.at(-1)!.text);
  await page.addInitScript((shown) => {
    if (window !== top) return;
    for (const [key, json] of Object.entries(sessionStorage)) {
      const swap = (_, at) => JSON.stringify(shown[at]);
      sessionStorage[key] = json.replace(/\{"kind":"text","text":"block-(\d+)"\}/g, swap);
    }
  }, blocks);
  await page.reload();
  await expect(chat.locator('[part~=message]')).toHaveCount(blocks.length);
  await expect(chat.locator('[aria-busy=true]')).toHaveCount(0);
  await expect(chat).not.toContainText('block-');
}
