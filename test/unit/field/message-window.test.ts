import fc from 'fast-check';
import { expect, it } from 'vitest';
import type { Message } from '../../../src/model/message.js';
import { MessageWindow } from '../../../src/ui/log/message-window.js';

const step = fc.record({
  action: fc.constantFrom('append', 'prepend', 'trim', 'earlier', 'later', 'include'),
  count: fc.nat(150),
  following: fc.boolean(),
});

it('never holds over 100 messages, is never empty beside a history, and shows what is asked for', () => {
  fc.assert(
    fc.property(fc.array(step, { maxLength: 30 }), (steps) => {
      const window = new MessageWindow();
      let messages: Message[] = [];
      let made = 0;
      const make = (length: number) =>
        Array.from({ length }, () => ({ id: `m${made++}` }) as Message);
      for (const { action, count, following } of steps) {
        const before = messages;
        if (action === 'append') messages = [...messages, ...make(count)];
        if (action === 'prepend') messages = [...make(count), ...messages];
        if (action === 'trim') messages = messages.slice(count);
        window.sync(messages, following);
        if (following && messages !== before) expect(window.isAtEnd).toBe(true);
        if (action === 'earlier' || action === 'later') window[action]();
        if (action === 'include' && count < messages.length) {
          window.include(count);
          expect(messages.slice(window.start, window.end)).toContain(messages[count]);
        }
        const size = window.end - window.start;
        expect(size).toBeLessThanOrEqual(100);
        expect(size > 0).toBe(messages.length > 0);
        expect(window.end).toBeLessThanOrEqual(messages.length);
      }
    }),
    { seed: 1, numRuns: 200 },
  );
});
