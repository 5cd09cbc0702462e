import { readFile } from 'node:fs/promises';
import { dirname, relative, resolve } from 'node:path';
import { inspect } from 'node:util';
import { test, type Page } from '@playwright/test';
import { fileText } from '../model/file-text.js';
import { causeOf } from '../model/json.js';
import type { Bot } from './bot.js';
import type { Chat } from './chat.js';
import { parseScript, type Step, type Steps } from './script.js';

interface Stage {
  readonly page: Page;
  readonly chat: Chat;
  readonly bot: Bot;
  /** The script's folder. */
  readonly folder: string;
}

async function screenshot(name: string, { page, chat }: Stage): Promise<void> {
  // A picture that is still loading would leave a hole. One that is lazy and out of view never loads.
  await chat.element.locator('img').evaluateAll((images: HTMLImageElement[]) =>
    Promise.allSettled(
      images.map((image) => {
        image.loading = 'eager';
        return image.decode();
      }),
    ),
  );
  const path = test.info().outputPath(`${name.replace(/[^\p{L}\p{N}]+/gu, '-')}.png`);
  await page.screenshot({ path, animations: 'disabled' });
  await test.info().attach(name, { path, contentType: 'image/png' });
}

const actions: { [Name in keyof Steps]: (value: Steps[Name], stage: Stage) => unknown } = {
  visit: (url, { page }) => page.goto(url),
  reload: (_, { page }) => page.reload(),
  open: (_, { chat }) => chat.open(),
  close: (_, { chat }) => chat.close(),
  say: (text, { chat }) => chat.say(text),
  press: (label, { chat }) => chat.press(label),
  upload: (file, { chat, folder }) => chat.upload(resolve(folder, file)),
  reply: (pattern, { chat }) => chat.reply(pattern),
  screenshot,
  listen: (url, { bot }) => bot.listen(url),
  answer: (rule, { bot }) => bot.answer(rule.to, rule.with),
  heard: (pattern, { bot }) => bot.heard(pattern),
  push: (payload, { bot }) => bot.push(payload),
};

const act = <Name extends keyof Steps>({ name, value }: Step<Name>, stage: Stage): unknown =>
  actions[name](value, stage);

/** Reads the whole script before it plays a step. `path` is relative to the test's file. */
export async function playScript(path: string, fixtures: Omit<Stage, 'folder'>): Promise<void> {
  const file = resolve(dirname(test.info().file), path);
  const shown = relative('.', file);
  const read = fileText(await readFile(file));
  if (typeof read !== 'string') throw new Error(`${shown}:${read.line}: ${read.message}`);
  const stage = { ...fixtures, folder: dirname(file) };
  for (const step of parseScript(read, shown)) {
    const { name, value, line } = step;
    const title = value ? `${name}: ${inspect(value, { breakLength: Infinity })}` : name;
    await test.step(
      title,
      async () => {
        try {
          await act(step, stage);
        } catch (error) {
          throw new Error(`${shown}:${line}: ${causeOf(error)}`);
        }
      },
      { location: { file, line, column: 1 } },
    );
  }
}
