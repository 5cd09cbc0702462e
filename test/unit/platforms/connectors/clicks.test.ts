import { describe, expect, it } from 'vitest';
import { standIn } from '../../../support/platforms/stand-in.js';
import { startRelay } from '../../../support/relay.js';
import { failure, using, visit } from './visitor.js';

const event = (name, payload) => ({ packet: { name, payload } });
const menu = (...options) => event('bubbles', { body: 'Pick', options });
const good = event('message', { body: 'Good' });

/** A Userlike bot that opens with a menu, then gives these answers in turn. */
async function setUp(...answers) {
  const script = [menu('Track', 'Help'), ...answers];
  const bot = await using(standIn(() => script.shift() ?? good));
  const ivy = await visit((await startRelay({ bot: { type: 'userlike', url: bot.url } })).url);
  const { buttons } = await ivy.start();
  return { ivy, buttons, names: () => bot.calls.slice(1).map(({ json }) => json.packet.name) };
}

describe('a click for Userlike', () => {
  it.each([
    ['the call', [500], ['click']],
    ['its body', ['<html>'], ['click']],
    [
      'the call after a forward',
      [event('forward_any', { on_failure: 'feedback' }), 500],
      ['click', 'forward_failed'],
    ],
  ])('is still a click, once, when %s has failed', async (_, answers, failed) => {
    const { ivy, buttons, names } = await setUp(...answers);
    expect(await ivy.press(buttons[0])).toMatchObject(failure);
    await ivy.press(buttons[0]);
    await ivy.press(buttons[0]);
    expect(names()).toEqual([...failed, 'click', 'message']);
  });

  it('spends the options that it answers, and not those of the bot’s answer', async () => {
    const { ivy, buttons, names } = await setUp(menu('Track', 'Back'));
    const [, back] = (await ivy.press(buttons[0])).buttons;
    await ivy.press(buttons[1]);
    await ivy.press(back);
    expect(names()).toEqual(['click', 'message', 'click']);
  });
});
