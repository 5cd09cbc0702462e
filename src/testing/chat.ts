import { readFile } from 'node:fs/promises';
import { basename } from 'node:path';
import { inspect } from 'node:util';
import { expect, test, type Locator, type Page } from '@playwright/test';
import { causeOf } from '../model/json.js';
import { readLog, type Log } from './read-log.js';
import {
  formatTranscript,
  matchesMessage,
  type ChatMessage,
  type MessagePattern,
} from './transcript.js';
import { waitFor, type WaitOptions } from './wait.js';

/** A path, or a file made in the test. */
export type Upload = string | { name: string; mimeType: string; buffer: Buffer };

/** The widget on a page, driven as a visitor would. Every step waits for what it needs. */
export interface Chat {
  /** The `<tessera-chat>` element. */
  readonly element: Locator;
  /** Every element with this part name, such as `input`. */
  part(name: string): Locator;
  /** The messages in the log, or those of one author. */
  messages(from?: ChatMessage['from']): Locator;
  /** The newest button with this label. A string must be the whole label. */
  button(label: string | RegExp): Locator;
  /** Opens the panel, unless it is open. */
  open(): Promise<void>;
  /** Closes the panel with the Escape key. */
  close(): Promise<void>;
  /** Opens the panel if need be, types, and sends. */
  say(text: string): Promise<void>;
  /** Presses a bot's button, or else one of the widget's own. */
  press(label: string | RegExp): Promise<void>;
  /** Attaches files and sends them. Fails when one is refused or cannot be uploaded. */
  upload(files: Upload | readonly Upload[], caption?: string): Promise<void>;
  /**
   * Waits for the bot's next whole message, or the next that matches. It looks only past the
   * visitor's last action and past the message that it last returned.
   */
  reply(pattern?: MessagePattern, options?: WaitOptions): Promise<ChatMessage>;
  /** The log as it is now. A long history has only its newest messages on the page. */
  transcript(): Promise<ChatMessage[]>;
}

const CLICK_MS = 2000;

/** What each page has read, kept here so that it outlives a reload. */
const marks = new WeakMap<Page, string[]>();

/** Chromium hides a file on disk from a routed request. Playwright infers an empty type. */
const inMemory = async (file: Upload): Promise<Exclude<Upload, string>> =>
  typeof file === 'string'
    ? { name: basename(file), mimeType: '', buffer: await readFile(file) }
    : file;

/** Drives the widget on a page other than the test's own, or one of several on a page. */
export function chatOn(scope: Page | Locator): Chat {
  const element = 'goto' in scope ? scope.locator('tessera-chat') : scope;
  const part = (name: string): Locator => element.locator(`[part~=${JSON.stringify(name)}]`);
  const messages: Chat['messages'] = (from) =>
    element.locator(`[part~=message]${from ? `[data-from=${from}]` : ''}`);
  const markedIds = marks.get(element.page()) ?? [];
  marks.set(element.page(), markedIds);
  const log = async (readUpTo?: number): Promise<Log> => {
    const read = await messages().evaluateAll(readLog, { readUpTo, markedIds });
    if (read.markedId) markedIds.push(read.markedId);
    return read;
  };
  const transcript = async (): Promise<ChatMessage[]> => [...(await log()).messages];
  const button: Chat['button'] = (label) =>
    part('button')
      .filter({ has: element.page().getByText(label, { exact: true }) })
      .last();

  /** A line in the report, whose failure points at the caller and shows the conversation. */
  const step = <T>(title: string, body: () => Promise<T>): Promise<T> =>
    test.step(
      title,
      () =>
        body().catch(async (cause: unknown) => {
          const said = await transcript().then(formatTranscript, () => 'The page is closed.');
          throw new Error(`${causeOf(cause)}\n\n${said}`);
        }),
      { box: true },
    );

  async function open(): Promise<void> {
    const panel = part('panel').filter({ visible: true });
    await expect(part('launcher')).toBeAttached();
    const launcher = async (): Promise<Locator> => {
      const own = await element.getAttribute('launcher');
      if (!own) return part('launcher');
      return element.locator('xpath=(/*)').locator(`css=${own}`).filter({ visible: true }).first();
    };
    // A panel that is open but still loading would be closed by a click.
    const opening = async (): Promise<boolean> =>
      (await element.evaluate((chat) => chat.matches('[open], [mode=inline]'))) ||
      (await panel.count()) > 0;
    // After a reload it may reopen by itself during the click, which then closes it or cannot land.
    const attempt = async (): Promise<unknown> => {
      if (await opening()) return 'open';
      await (await launcher()).click({ timeout: CLICK_MS });
      return (await opening()) ? 'open' : 'closed';
    };
    await expect.poll(() => attempt().catch(String), 'the launcher opens the panel').toBe('open');
    await expect(panel).toBeVisible();
  }

  /** Waiting in `expect` fails soon and with the transcript; an action would wait out the test. */
  async function use(control: Locator): Promise<void> {
    await expect(control).toBeEnabled();
    await log(-1);
    await control.click();
  }

  /** A bot's button goes before the widget's own, such as Retry or a form's Send. */
  async function press(label: string | RegExp): Promise<void> {
    const named = { name: label, exact: true };
    const inLog = part('log').getByRole('button', named).last();
    const inPanel = part('panel')
      .getByRole('button', { ...named, disabled: false })
      .last();
    await expect(button(label).or(inLog).or(inPanel).first()).toBeVisible();
    for (const control of [button(label), inLog]) if (await control.count()) return use(control);
    return use(inPanel);
  }

  async function send(text: string): Promise<void> {
    await expect(part('input')).toBeEditable();
    await part('input').fill(text);
    await expect(part('send')).toBeEnabled();
    await log(-1);
    await part('input').press('Enter');
    await expect(part('input'), 'the composer takes the message').toHaveValue('');
  }

  return {
    element,
    part,
    messages,
    button,
    transcript,
    open: () => step('Open the chat', open),
    close: () =>
      step('Close the chat', async () => {
        await part('panel').press('Escape');
        await expect(part('panel')).toBeHidden();
      }),
    say: (text) => step(`Say ${inspect(text)}`, () => open().then(() => send(text))),
    press: (label) => step(`Press ${inspect(label)}`, () => open().then(() => press(label))),
    upload: (files, caption = '') =>
      step('Upload', async () => {
        await open();
        const picker = part('composer').locator('input[type=file]');
        await expect(picker, 'the chat accepts files').toBeAttached();
        const attached = part('attachment');
        const count = (await attached.count()) + [files].flat().length;
        await picker.setInputFiles(await Promise.all([files].flat().map(inMemory)));
        await expect(attached, 'the chat accepts each file').toHaveCount(count);
        await expect(attached.getByRole('progressbar')).toHaveCount(0);
        const [failure] = await attached.getByRole('alert').allInnerTexts();
        if (failure) throw new Error(`The upload failed: ${failure}`);
        await send(caption);
      }),
    reply: (pattern = {}, options) =>
      step(`Wait for a reply like ${inspect(pattern)}`, async () => {
        const found = await waitFor(async () => {
          const { messages, unread } = await log();
          const at = messages.findIndex(
            (message, at) =>
              at >= unread &&
              message.from === 'bot' &&
              !message.streaming &&
              matchesMessage(message, pattern),
          );
          return at < 0 ? undefined : { at, message: messages[at] as ChatMessage };
        }, options);
        if (!found) throw new Error(`The bot sent no new message like ${inspect(pattern)}.`);
        await log(found.at);
        return found.message;
      }),
  };
}
