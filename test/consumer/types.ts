// Each export's types, as an app sees them. A line that is expected to fail shows they are not `any`.
import 'tessera-chat';
import { decode, type LimePayload, type TiledeskPayload } from 'tessera-chat/protocol';
import { createChatServer } from 'tessera-chat/server';
import { expect, test } from 'tessera-chat/testing';

const element = document.createElement('tessera-chat');
element.theme = 'dark';
element.addEventListener('tessera-message', ({ detail }) => detail.text.trim());
// @ts-expect-error -- no such theme
element.theme = 'sepia';

const payloads: [TiledeskPayload, LimePayload] = [
  { text: 'Hi' },
  { type: 'text/plain', content: 'Hi' },
];
decode(payloads).problems.map(({ path }) => path.trim());
// @ts-expect-error -- no such field
decode(payloads).warnings.at(0);

createChatServer({ handler: ({ text }) => `You said ${text}`, uploadBytes: 0 });
// @ts-expect-error -- a number is needed
createChatServer({ uploadBytes: [] });

test('types', async ({ page, chat }) => {
  await page.goto('/');
  await expect(chat).toHaveTranscript([{ from: 'bot' }]);
  // @ts-expect-error -- no such author
  await expect(chat).toHaveTranscript([{ from: 'cat' }]);
});
