import { inspect } from 'node:util';
import type { Locator, Page } from '@playwright/test';
import { causeOf } from '../model/json.js';
import {
  back,
  conversations,
  newConversation,
  openConversation,
  type ChatConversation,
} from './conversations.js';
import { Driver, type DriverOptions, type Upload } from './driver.js';
import { fill, rate, submit, type FormAnswers } from './forms.js';
import { formatProblems, watchProblems } from './problems.js';
import { step } from './step.js';
import { formatTranscript, type ChatMessage, type MessagePattern } from './transcript.js';
import type { WaitOptions } from './wait.js';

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
  /** Fills fields of the pre-chat form or the newest open form, each named by its label or name. */
  fill(answers: FormAnswers): Promise<void>;
  /** Sends that form. Fails with the form's own errors when it refuses. */
  submit(): Promise<void>;
  /** Answers the newest open rating. */
  rate(score: number, comment?: string): Promise<void>;
  /** Attaches files and sends them. Fails when one is refused or cannot be uploaded. */
  upload(files: Upload | readonly Upload[], caption?: string): Promise<void>;
  /**
   * Waits for the bot's next whole message, or the next that matches. It looks only past the
   * visitor's last action and past the message that it last returned.
   */
  reply(pattern?: MessagePattern, options?: WaitOptions): Promise<ChatMessage>;
  /** Goes back one screen. */
  back(): Promise<void>;
  /** Goes to the home screen or the list, and presses New conversation. */
  newConversation(): Promise<void>;
  /** Opens the newest conversation whose title or last words hold this text. */
  openConversation(text: string | RegExp): Promise<void>;
  /** Goes to the list, and gives its rows as they are now. A long list begins with 40. */
  conversations(): Promise<ChatConversation[]>;
  /** The log as it is now. A long history has only its newest messages on the page. */
  transcript(): Promise<ChatMessage[]>;
  /** What the page's widgets have told their owner so far, of payloads, settings and requests. */
  problems(): Promise<string[]>;
}

export function createChat(element: Locator, options?: DriverOptions): Chat {
  const driver = new Driver(element, options);
  const problems = watchProblems(element.page());
  const transcript = async (): Promise<ChatMessage[]> => [...(await driver.readLog()).messages];

  /** A step whose failure also shows the conversation and the widget's problems. */
  const explained = <Result>(title: string, body: () => Promise<Result>): Promise<Result> =>
    step(title, () =>
      body().catch(async (cause: unknown) => {
        const said = await transcript().then(formatTranscript, () => 'The page is closed.');
        const found = await problems();
        const parts = [causeOf(cause), said, ...(found.length ? [formatProblems(found)] : [])];
        throw new Error(parts.join('\n\n'));
      }),
    );
  const inPanel = <Result>(title: string, body: () => Promise<Result>): Promise<Result> =>
    explained(title, () => driver.open().then(body));

  return {
    element,
    transcript,
    problems,
    part: (name) => driver.part(name),
    messages: (from) => driver.messages(from),
    button: (label) => driver.button(label),
    open: () => explained('Open the chat', () => driver.open()),
    close: () => explained('Close the chat', () => driver.close()),
    say: (text) => inPanel(`Say ${inspect(text)}`, () => driver.say(text)),
    press: (label) => inPanel(`Press ${inspect(label)}`, () => driver.press(label)),
    fill: (answers) =>
      inPanel(`Fill ${Object.keys(answers).join(', ')}`, () => fill(driver, answers)),
    submit: () => inPanel('Submit the form', () => submit(driver)),
    rate: (score, comment) => inPanel(`Rate ${score}`, () => rate(driver, score, comment)),
    upload: (files, caption = '') =>
      inPanel('Upload', () => driver.upload([files].flat(), caption)),
    back: () => inPanel('Go back', () => back(driver)),
    newConversation: () => inPanel('Begin a conversation', () => newConversation(driver)),
    openConversation: (text) =>
      inPanel(`Open the conversation ${inspect(text)}`, () => openConversation(driver, text)),
    conversations: () => inPanel('Read the list', () => conversations(driver)),
    reply: (pattern = {}, waiting) =>
      explained(`Wait for a reply like ${inspect(pattern)}`, () => driver.reply(pattern, waiting)),
  };
}

/** Drives the widget on any page, in a test or in a plain script, or one of several on a page. */
export function chatOn(scope: Page | Locator): Chat {
  return createChat('goto' in scope ? scope.locator('tessera-chat') : scope);
}
