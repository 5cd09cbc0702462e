import { inspect } from 'node:util';
import {
  expect as base,
  type Expect,
  type ExpectMatcherState,
  type MatcherReturnType,
} from '@playwright/test';
import type { Chat } from './chat.js';
import { formatProblems } from './problems.js';
import {
  containsInOrder,
  formatTranscript,
  type ChatMessage,
  type MessagePattern,
} from './transcript.js';
import { waitFor, type WaitOptions } from './wait.js';

type Matcher = (
  this: ExpectMatcherState,
  chat: Chat,
  patterns: readonly MessagePattern[],
  options?: WaitOptions,
) => Promise<MatcherReturnType>;

function transcriptMatcher(exactly: boolean): Matcher {
  return async function (chat, patterns, options) {
    let messages: ChatMessage[] = [];
    const holds = (): boolean =>
      (!exactly || messages.length === patterns.length) && containsInOrder(messages, patterns);
    await waitFor(
      async () => {
        messages = await chat.transcript();
        return holds() !== this.isNot || undefined;
      },
      { timeout: options?.timeout ?? this.timeout },
    );
    const verb = `${this.isNot ? 'not ' : ''}to ${exactly ? 'be' : 'contain, in this order'}`;
    const wanted = patterns.map((pattern) => `  ${inspect(pattern, { breakLength: Infinity })}`);
    return {
      pass: holds(),
      message: () =>
        `Expected the transcript ${verb}:\n${wanted.join('\n')}\n\n${formatTranscript(messages)}`,
    };
  };
}

/** A problem never goes away, so only the negated form waits. */
async function toHaveNoProblems(this: ExpectMatcherState, chat: Chat): Promise<MatcherReturnType> {
  const hasAny = async (): Promise<true | undefined> =>
    (await chat.problems()).length > 0 || undefined;
  if (this.isNot) await waitFor(hasAny, { timeout: this.timeout });
  const problems = await chat.problems();
  return {
    pass: !problems.length,
    message: () =>
      `Expected the widget to report ${this.isNot ? 'a' : 'no'} problem.\n\n${formatProblems(problems)}`,
  };
}

interface Matchers {
  /** One pattern for each message in the log. */
  toHaveTranscript: Matcher;
  /** These messages in this order, with any others between them. */
  toContainMessages: Matcher;
  /** So far the widget has left nothing out of a payload, and no setting or request was at fault. */
  toHaveNoProblems: (this: ExpectMatcherState, chat: Chat) => Promise<MatcherReturnType>;
}

/** Playwright's `expect`, with matchers for a `chat`. Those for messages wait until they hold. */
export const expect: Expect<Matchers> = base.extend({
  toHaveTranscript: transcriptMatcher(true),
  toContainMessages: transcriptMatcher(false),
  toHaveNoProblems,
});
