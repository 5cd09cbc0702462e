// Steps for the home screen and the list of conversations.
import { inspect } from 'node:util';
import type { Locator } from '@playwright/test';
import { exists, listed, usable, type Driver } from './driver.js';
import type { TextPattern } from './transcript.js';

/** A row of the list, as the visitor reads it. */
export interface ChatConversation {
  readonly title: string;
  readonly preview: string;
  readonly unread: number;
  readonly ended: boolean;
}

const usablePart = (driver: Driver, part: string): Locator => usable(driver.part(part));

export async function back(driver: Driver): Promise<void> {
  await driver.until(
    () => exists(usablePart(driver, 'back')),
    () => 'There is no screen to go back to.',
  );
  await driver.actor.click(usablePart(driver, 'back'));
}

/** Leaves the conversation on show, if there is one, for the home screen or the list. */
async function leaveConversation(driver: Driver): Promise<void> {
  const screen = driver.element.locator('.screen');
  await driver.until(
    async () => (await exists(screen)) || exists(usablePart(driver, 'back')),
    () => 'The chat has no home screen and no list. Set home, or conversations="many".',
  );
  if (!(await exists(screen))) await back(driver);
}

/** The home screen has only the latest conversations, so this goes on to the list if there is one. */
async function showAll(driver: Driver): Promise<void> {
  await leaveConversation(driver);
  const seeAll = driver.element.locator('.see-all');
  if (await exists(seeAll)) await driver.actor.click(seeAll);
}

export async function newConversation(driver: Driver): Promise<void> {
  const button = usablePart(driver, 'new-conversation');
  await leaveConversation(driver);
  await driver.until(
    () => exists(button),
    () => 'A conversation is under way. For a second one, set conversations="many".',
  );
  await driver.actor.click(button);
}

const readRows = (driver: Driver): Promise<ChatConversation[]> =>
  driver.part('conversation').evaluateAll((rows: HTMLElement[]) =>
    rows.map((row) => ({
      title: row.querySelector('.conversation-title')?.textContent.trim() ?? '',
      preview: row.querySelector('.conversation-words')?.textContent.trim() ?? '',
      unread: Number(row.dataset.unread),
      ended: 'ended' in row.dataset,
    })),
  );

export async function conversations(driver: Driver): Promise<ChatConversation[]> {
  await showAll(driver);
  return readRows(driver);
}

export async function openConversation(driver: Driver, text: TextPattern): Promise<void> {
  const page = driver.element.page();
  const words = page.locator('.conversation-title, .conversation-words').filter({ hasText: text });
  const row = driver.part('conversation').filter({ has: words }).first();
  const find = async (): Promise<boolean> => {
    await leaveConversation(driver);
    if (await exists(row)) return true;
    await showAll(driver);
    // A long list draws more rows as it is scrolled.
    await driver.part('conversation').evaluateAll((rows) => rows.at(-1)?.scrollIntoView());
    return exists(row);
  };
  const explain = async (): Promise<string> => {
    const titles = (await readRows(driver)).map(({ title }) => title);
    return `There is no conversation like ${inspect(text)}. The list has: ${listed(titles)}`;
  };
  await driver.until(find, explain);
  await driver.actor.click(row);
  await driver.until(
    () => exists(driver.messages()),
    () => `The conversation like ${inspect(text)} opened, but shows no message.`,
  );
}
