import { randomUUID } from 'node:crypto';
import { devices } from '@playwright/test';
import { addressOf, chatOn, expect, test } from './fixtures.js';
import { publishWorkflow } from './stack/n8n.js';

const publish = (options: object, steps: unknown[], more?: object) =>
  publishWorkflow(
    { url: addressOf('N8N_URL'), cookie: addressOf('N8N_COOKIE') },
    options,
    steps,
    more,
  );

// n8n takes a headless browser for a link preview, and ignores its press of a button.
test.use({ userAgent: devices['Desktop Chrome'].userAgent });

const said = "{{ $('Step 0').item.json.chatInput }}";
const answer = (value: string) => [
  'n8n-nodes-base.set',
  3.4,
  { assignments: { assignments: [{ id: '1', name: 'output', type: 'string', value }] } },
];
const chatNode = (parameters: object) => ['@n8n/n8n-nodes-langchain.chat', 1.3, parameters];

test('a workflow answers text and files', async ({ load, warnings, chat }) => {
  const files = "{{ ($json.files ?? []).map((file) => file.fileName).join(' ') }}";
  const steps = [answer(`=echo: **${said}** ${files}`)];
  const endpoint = await publish({ allowFileUploads: true }, steps);
  await load({ adapter: 'n8n', endpoint, accept: '.txt' });
  await chat.say('ž茶🙂');
  await chat.reply('echo: ž茶🙂');
  const file = (name: string) => ({ name, mimeType: 'text/plain', buffer: Buffer.from('leaf') });
  await chat.upload([file('a.txt'), file('b.txt')], 'Notes');
  await chat.reply('echo: Notes a.txt b.txt');
  expect(warnings).toEqual([]);
});

test('a workflow streams its answer', async ({ load, warnings, chat }) => {
  const respond = { respondWith: 'text', responseBody: `=echo: ${said}`, options: {} };
  const steps = [['n8n-nodes-base.respondToWebhook', 1.5, respond]];
  await load({ adapter: 'n8n', endpoint: await publish({ responseMode: 'streaming' }, steps) });
  await chat.say('Hi');
  await expect(chat).toHaveTranscript(['Hi', 'echo: Hi']);
  expect(warnings).toEqual([]);
});

test('a workflow waits for typed text and for a button', async ({ load, warnings, chat }) => {
  const waits = { operation: 'sendAndWait', options: {} };
  const endpoint = await publish({ responseMode: 'responseNodes' }, [
    chatNode({ ...waits, message: 'Which plant?' }),
    chatNode({
      ...{ ...waits, responseType: 'approval', blockUserInput: true },
      message: '=Order {{ $json.chatInput }}?',
    }),
    chatNode({ message: '=Approved: {{ $json.data.approved }}', options: {} }),
  ]);
  await load({ adapter: 'n8n', endpoint });
  await chat.say('Hi');
  await chat.reply('Which plant?');
  await chat.say('a fern');
  await chat.reply('Order a fern?');
  await expect(chat.part('input')).not.toBeEditable();
  await chat.press('Approve');
  await chat.reply('Approved: true');
  await chat.say('Again');
  await chat.reply('Which plant?');
  expect(warnings).toEqual([]);
});

test('a session in the workflow’s memory follows its identity to another device', async ({
  browser,
  page,
  load,
  chat,
}) => {
  const messageValues = [
    { type: 'user', message: `=${said}` },
    { type: 'ai', message: `=echo: ${said}` },
  ];
  const store = { mode: 'insert', messages: { messageValues } };
  const steps = [['@n8n/n8n-nodes-langchain.memoryManager', 1.1, store], answer(`=echo: ${said}`)];
  const endpoint = await publish({ loadPreviousSession: 'memory' }, steps, { memory: true });
  const url = await load({ adapter: 'n8n', endpoint, identity: randomUUID() });
  await chat.say('From my desk');
  await chat.reply('echo: From my desk');
  await page.reload();
  const phone = await browser.newPage();
  await phone.goto(url);
  for (const device of [chatOn(phone), chat]) {
    await device.open();
    await expect(device).toHaveTranscript(['From my desk', 'echo: From my desk']);
  }
  await phone.close();
});

for (const [responseMode, sentence] of [
  ['lastNode', 'Something went wrong on our side.'],
  ['streaming', 'Something went wrong on our side.'],
  // n8n only cuts its socket.
  ['responseNodes', 'The reply was cut short.'],
]) {
  test(`a workflow that fails says so, in the mode ${responseMode}`, async ({ load, chat }) => {
    const steps = [['n8n-nodes-base.stopAndError', 1, { errorMessage: 'Out of ferns' }]];
    await load({ adapter: 'n8n', endpoint: await publish({ responseMode }, steps) });
    await chat.say('Hi');
    await expect(chat.part('panel')).toContainText(sentence);
    await expect(chat.part('panel')).not.toContainText('Out of ferns');
  });
}
