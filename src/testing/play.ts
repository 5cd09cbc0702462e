import { readFile } from 'node:fs/promises';
import { dirname, relative, resolve } from 'node:path';
import { inspect } from 'node:util';
import type { Page } from '@playwright/test';
import { fileText } from '../model/file-text.js';
import { causeOf } from '../model/json.js';
import type { Bot } from './bot.js';
import type { Chat } from './chat.js';
import { parseScript, type Step, type Steps } from './script.js';

export interface Script {
  readonly file: string;
  readonly steps: readonly Step[];
}

/** What a script is played on. A test and the `play` command each bring their own. */
export interface PlayContext {
  readonly page: Page;
  readonly chat: Chat;
  readonly bot: Bot;
  /** Takes a screenshot, and keeps it in a file of this name. */
  screenshot(name: string, fileName: string): Promise<void>;
  /** Runs one step, and shows it in the report or the terminal. */
  runStep(title: string, line: number, body: () => Promise<void>): Promise<void>;
}

interface StepContext extends PlayContext {
  /** The script's folder. */
  readonly folder: string;
  /** The file names of the screenshots so far, in lower case. */
  readonly fileNames: Set<string>;
}

async function screenshot(name: string, context: StepContext): Promise<void> {
  // A picture that is still loading would leave a hole. One that is lazy and out of view never loads.
  await context.chat.element.locator('img').evaluateAll((images: HTMLImageElement[]) =>
    Promise.allSettled(
      images.map((image) => {
        image.loading = 'eager';
        return image.decode();
      }),
    ),
  );
  const stem =
    name
      .match(/[\p{L}\p{M}\p{N}]+/gu)
      ?.join('-')
      .slice(0, 80) ?? 'screenshot';
  let fileName = `${stem}.png`;
  for (let count = 2; context.fileNames.has(fileName.toLowerCase()); count++) {
    fileName = `${stem}-${count}.png`;
  }
  context.fileNames.add(fileName.toLowerCase());
  await context.screenshot(name, fileName);
}

const actions: { [Name in keyof Steps]: (value: Steps[Name], context: StepContext) => unknown } = {
  visit: (url, { page }) => page.goto(url),
  reload: (_, { page }) => page.reload(),
  open: (_, { chat }) => chat.open(),
  close: (_, { chat }) => chat.close(),
  back: (_, { chat }) => chat.back(),
  'new-conversation': (_, { chat }) => chat.newConversation(),
  'open-conversation': (text, { chat }) => chat.openConversation(text),
  say: (text, { chat }) => chat.say(text),
  press: (label, { chat }) => chat.press(label),
  fill: (answers, { chat }) => chat.fill(answers),
  submit: (_, { chat }) => chat.submit(),
  rate: ({ score, comment }, { chat }) => chat.rate(score, comment),
  upload: (file, { chat, folder }) => chat.upload(resolve(folder, file)),
  reply: (pattern, { chat }) => chat.reply(pattern),
  screenshot,
  listen: (url, { bot }) => bot.listen(url),
  answer: (rule, { bot }) => bot.answer(rule.to, rule.with),
  heard: (pattern, { bot }) => bot.heard(pattern),
  push: (payload, { bot }) => bot.push(payload),
};

const act = <Name extends keyof Steps>(step: Step<Name>, context: StepContext): unknown =>
  actions[step.name](step.value, context);

/** Reads a whole script, so that a mistake in it shows before any step is played. */
export async function readScript(file: string): Promise<Script> {
  const shown = relative('.', file);
  const text = fileText(await readFile(file));
  if (typeof text !== 'string') throw new Error(`${shown}:${text.line}: ${text.message}`);
  return { file, steps: parseScript(text, shown) };
}

export async function playScript({ file, steps }: Script, played: PlayContext): Promise<void> {
  const context = { ...played, folder: dirname(file), fileNames: new Set<string>() };
  for (const step of steps) {
    const { name, value, line } = step;
    const title = value ? `${name}: ${inspect(value, { breakLength: Infinity })}` : name;
    await played.runStep(title, line, async () => {
      try {
        await act(step, context);
      } catch (error) {
        throw new Error(`${relative('.', file)}:${line}: ${causeOf(error)}`);
      }
    });
  }
}
