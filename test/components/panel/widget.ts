// The whole widget from its source, on a real store in memory, with the test as its bot.
import { fixtureCleanup, fixtureSync } from '@open-wc/testing';
import { afterEach, beforeAll, expect } from 'vitest';
import { page, userEvent } from 'vitest/browser';
import '../../../src/embed/index.js';
import { frames, queriesIn } from './queries.js';

beforeAll(() => page.viewport(800, 800));
afterEach(fixtureCleanup);

/** `answers` maps the text that the bot hears to what it sends back. */
export async function widget(
  answers: Record<string, unknown> = {},
  attributes: Record<string, string> = {},
) {
  const element = document.createElement('tessera-chat');
  const heard: Record<string, unknown>[] = [];
  for (const [name, value] of Object.entries({ storage: 'none', open: '', ...attributes })) {
    element.setAttribute(name, value);
  }
  element.adapter = (host) => ({
    send(payload) {
      const message = payload as { text: string };
      heard.push(message);
      if (message.text in answers) host.receive(answers[message.text]);
    },
  });
  fixtureSync('<div lang="en"></div>').append(element);
  const queries = queriesIn(element.shadowRoot!);
  const { root, field, fill, found, part, line } = queries;
  await expect.poll(() => heard).toHaveLength(1);
  await found(() => part('log'));
  // With nothing to say, the bot would leave its dots up.
  if (!('start' in answers)) element.receive({ control: 'typing', on: false });
  for (const animation of root.getAnimations()) {
    if (animation.effect!.getComputedTiming().endTime !== Infinity) animation.finish();
  }

  /** Waits for a paragraph, and for the log to come to rest. */
  async function shown(words: string) {
    await found(() => line(words));
    await frames();
    return line(words);
  }

  return {
    ...queries,
    element,
    heard,
    shown,
    /** Has the bot send a payload, and waits for the paragraph that ends it. */
    receive(payload: unknown, lastWords: string) {
      element.receive(payload);
      return shown(lastWords);
    },
    async say(text: string) {
      await fill(text);
      field().focus();
      await userEvent.keyboard('{Enter}');
      await expect.poll(() => heard.at(-1)?.text).toBe(text);
    },
    async scrollBy(top: number) {
      await frames();
      part('log').scrollBy({ top });
      await frames();
    },
  };
}
