import { readFile } from 'node:fs/promises';
import { basename } from 'node:path';
import { inspect } from 'node:util';
import { expect, type Locator, type Page } from '@playwright/test';
import { causeOf } from '../model/json.js';
import { quickActor, type Actor } from './actor.js';
import { noteArrivals, readLog, type LogReading } from './read-log.js';
import { matchesMessage, type ChatMessage, type MessagePattern } from './transcript.js';
import { waitFor, type WaitOptions } from './wait.js';

/** A path, or a file made in the test. */
export type Upload = string | { name: string; mimeType: string; buffer: Buffer };

export interface DriverOptions extends WaitOptions {
  readonly actor?: Actor;
}

const CLICK_MS = 2000;

/** The ids of the messages that each page has read, kept here so that they outlive a reload. */
const readIds = new WeakMap<Page, string[]>();

/** Chromium hides a file on disk from a routed request. Playwright infers an empty type. */
const inMemory = async (file: Upload): Promise<Exclude<Upload, string>> =>
  typeof file === 'string'
    ? { name: basename(file), mimeType: '', buffer: await readFile(file) }
    : file;

/** Those of these controls that a visitor could use now. */
export const usable = (controls: Locator): Locator =>
  controls
    .locator(':scope:not(:disabled):not([readonly]):not([aria-disabled=true])')
    .filter({ visible: true });

export const exists = async (locator: Locator): Promise<boolean> => (await locator.count()) > 0;

export const listed = (names: readonly string[]): string =>
  [...new Set(names)].map((name) => `[${name}]`).join(' ') || 'none';

const namesOf = (controls: Locator): Promise<string[]> =>
  controls.evaluateAll((elements: HTMLElement[]) =>
    elements.map((each) => each.ariaLabel ?? each.innerText.replace(/\s+/g, ' ').trim()),
  );

/** What `Chat` does to the page. Each wait that fails says what was there instead. */
export class Driver {
  readonly actor: Actor;
  readonly timeout?: number;

  constructor(
    readonly element: Locator,
    { actor = quickActor, timeout }: DriverOptions = {},
  ) {
    this.actor = actor;
    this.timeout = timeout;
  }

  part(name: string): Locator {
    return this.element.locator(`[part~=${JSON.stringify(name)}]`);
  }

  messages(from?: ChatMessage['from']): Locator {
    return this.element.locator(`[part~=message]${from ? `[data-from=${from}]` : ''}`);
  }

  button(label: string | RegExp): Locator {
    const text = this.element.page().getByText(label, { exact: true });
    return this.part('button').filter({ has: text }).last();
  }

  /** The newest form that can still be filled: the pre-chat form, or one in a message. */
  form(): Locator {
    const field = this.element.page().locator('fieldset:enabled');
    const forms = this.part('panel').locator('form:not([part~=composer])');
    return forms.filter({ has: field, visible: true }).last();
  }

  /** Resolves to what `look` finds. If it finds nothing in time, fails with what `explain` says. */
  async until<Found>(
    look: () => Promise<Found | false | undefined>,
    explain: () => string | Promise<string>,
    { timeout = this.timeout }: WaitOptions = {},
  ): Promise<Found> {
    const found = await waitFor(async () => (await look()) || undefined, { timeout });
    if (found) return found;
    throw new Error(await explain());
  }

  /** `readUpTo` is the index of a message to mark as read first, counted from the end if negative. */
  async readLog(readUpTo?: number): Promise<LogReading> {
    const page = this.element.page();
    const markedIds = readIds.get(page) ?? [];
    const reading = await this.messages().evaluateAll(readLog, { readUpTo, markedIds });
    if (reading.markedId) {
      readIds.set(page, [...markedIds, reading.markedId]);
      if (!markedIds.length) await page.addInitScript(noteArrivals);
    }
    return reading;
  }

  /** Clicks as the visitor's next action, so that `reply` looks only past it. */
  async act(control: Locator): Promise<void> {
    await this.readLog(-1);
    await this.actor.click(control);
  }

  async open(): Promise<void> {
    const { element } = this;
    const panel = this.part('panel').filter({ visible: true });
    await this.until(
      () => exists(element.locator('[part~=launcher], [part~=panel]')),
      () => `No chat has started on ${element.page().url()}. Is the script tag on that page?`,
    );
    // A panel that is open but still loading would be closed by a click.
    const isOpening = async (): Promise<boolean> =>
      (await element.evaluate((chat) => (chat as { open?: boolean }).open)) || exists(panel);
    let obstacle = '';
    // After a reload it may reopen by itself during the click, which then closes it or cannot land.
    const attempt = async (): Promise<boolean> => {
      if (await isOpening()) return true;
      await this.actor.click(await this.launcher(), { timeout: CLICK_MS }).catch((error) => {
        obstacle = /<.*intercepts pointer events/.exec(causeOf(error))?.[0] ?? 'it is not on show';
      });
      return isOpening();
    };
    await this.until(
      attempt,
      () => `The launcher did not open the chat: ${obstacle || 'nothing happened'}.`,
    );
    await this.until(
      // The loader's first frame stands in for the panel until its code has loaded.
      () => exists(panel.and(element.locator(':not(#first-frame)'))),
      () => 'The chat is open, but its panel did not appear.',
    );
  }

  private async launcher(): Promise<Locator> {
    const own = await this.element.getAttribute('launcher');
    if (!own) return this.part('launcher');
    const root = this.element.locator('xpath=(/*)');
    return root.locator(`css=${own}`).filter({ visible: true }).first();
  }

  async close(): Promise<void> {
    await this.part('panel').press('Escape');
    await expect(this.part('panel')).toBeHidden({ timeout: this.timeout });
  }

  /** A bot's button goes before the widget's own, such as Retry or a form's Send. */
  async press(label: string | RegExp): Promise<void> {
    const named = { name: label, exact: true };
    const candidates = [
      this.button(label),
      this.part('log').getByRole('button', named).last(),
      usable(this.part('panel').getByRole('button', named)).last(),
    ];
    let isDisabled = false;
    const find = async (): Promise<Locator | undefined> => {
      for (const control of candidates) {
        if (await exists(usable(control))) return control;
        isDisabled = await exists(control);
        if (isDisabled) break;
      }
      return undefined;
    };
    const explain = async (): Promise<string> => {
      const own = this.part('panel').locator('button:not([part~=button])');
      return [
        isDisabled
          ? `The button ${inspect(label)} can no longer be pressed.`
          : `There is no button ${inspect(label)}.`,
        `The bot offers: ${listed(await namesOf(usable(this.part('button'))))}`,
        `The widget has: ${listed(await namesOf(usable(own)))}`,
      ].join('\n');
    };
    await this.act(await this.until(find, explain));
  }

  private async explainNoField(): Promise<string> {
    const [placeholder] = await this.part('input')
      .filter({ visible: true })
      .evaluateAll((fields: HTMLInputElement[]) => fields.map((field) => field.placeholder));
    if (await exists(this.form())) {
      const labels = await namesOf(this.form().locator('label'));
      return `The chat asks for a form first: ${listed(labels)}. Use fill, then submit.`;
    }
    if (await exists(this.element.locator('.screen'))) {
      return 'No conversation is on show. Use newConversation or openConversation, or press a starter.';
    }
    return placeholder === undefined
      ? 'The chat shows no text field.'
      : `The text field is locked. It says ${inspect(placeholder)}.`;
  }

  async say(text: string): Promise<void> {
    const input = this.part('input');
    await this.until(
      () => exists(usable(input)),
      () => this.explainNoField(),
    );
    await this.actor.type(input, text);
    await this.until(
      () => exists(this.part('send').locator(':scope:enabled:not([aria-disabled=true])')),
      () => 'The chat does not let this text be sent.',
    );
    await this.readLog(-1);
    await input.press('Enter');
    await this.until(
      () => input.evaluateAll((fields: HTMLInputElement[]) => !fields[0]?.value),
      async () => `The chat kept the text: ${await this.part('composer').innerText()}`,
    );
  }

  async upload(files: readonly Upload[], caption: string): Promise<void> {
    const { timeout } = this;
    const picker = this.part('composer').locator('input[type=file]');
    await this.until(
      () => exists(picker),
      async () =>
        (await exists(usable(this.part('input'))))
          ? 'The chat accepts no files.'
          : this.explainNoField(),
    );
    const attached = this.part('attachment');
    const count = (await attached.count()) + files.length;
    await picker.setInputFiles(await Promise.all(files.map(inMemory)));
    await expect(attached, 'the chat accepts each file').toHaveCount(count, { timeout });
    await expect(attached.getByRole('progressbar')).toHaveCount(0, { timeout });
    const [failure] = await attached.getByRole('alert').allInnerTexts();
    if (failure) throw new Error(`The upload failed: ${failure}`);
    await this.say(caption);
  }

  async reply(pattern: MessagePattern, options?: WaitOptions): Promise<ChatMessage> {
    const find = async (): Promise<{ at: number; message: ChatMessage } | undefined> => {
      const { messages, unread } = await this.readLog();
      const at = messages.findIndex(
        (message, at) =>
          at >= unread &&
          message.from === 'bot' &&
          !message.streaming &&
          matchesMessage(message, pattern),
      );
      const message = messages[at];
      return message && { at, message };
    };
    const explain = (): string => `The bot sent no new message like ${inspect(pattern)}.`;
    const { at, message } = await this.until(find, explain, options);
    await this.readLog(at);
    await this.actor.read([message.text, ...message.buttons].join(' '));
    return message;
  }
}
