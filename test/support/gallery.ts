import { readdirSync, readFileSync } from 'node:fs';
import { expect, type Page } from '@playwright/test';
import { sendBytes } from '../../demo/files.js';
import type { Block } from '../../src/model/blocks.js';
import type { Site } from './site.js';

const media = new URL('../../demo/media/', import.meta.url);

/** Serves `demo/media` where the samples look for it. */
export function serveMedia(site: Site) {
  for (const file of readdirSync(media)) {
    const bytes = readFileSync(new URL(file, media));
    site.route(`/media/${file}`, (request, response) => sendBytes(request, response, file, bytes));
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
