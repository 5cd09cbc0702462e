import { once } from 'node:events';
import { expect, it, onTestFinished } from 'vitest';
import { WebSocketServer, type WebSocket } from 'ws';
import { installWebSocket } from '../../support/adapter-contract.js';
import { lines, type Backend } from '../../support/backends/server.js';
import { node } from '../../support/backends/speech.js';
import { file, outline, talkTo } from './rig.js';

const entry = (kind: string, content: unknown) => ({
  lc: 1,
  id: ['langchain_core', 'messages', `${kind}Message`],
  kwargs: { content },
});
const pair = (text: string) => [entry('Human', text), entry('AI', `echo: ${text}`)];
const remembers = (backend: Backend, ...data: object[]) => {
  backend.session = (response) => response.end(JSON.stringify({ data }));
};

it.each([
  '{"output":"Shade."}',
  '[{"output":"Shade."}]',
  '{"text":"Shade."}',
  '{"message":{"type":"text","text":"Shade."}}',
  'Shade.',
  lines(node('begin'), node('item', '{"output":"Shade."}'), node('end')),
])('reads %s', async (body) => {
  const rig = await talkTo('n8n');
  rig.backend.next(body);
  expect(await rig.ask('Ferns?')).toMatchObject({ blocks: [{ text: 'Shade.' }], fault: undefined });
  expect(rig.body()).toEqual({
    action: 'sendMessage',
    sessionId: rig.chat().conversationId,
    chatInput: 'Ferns?',
  });
});

it('gives each node its own bubble, and none to one that says nothing', async () => {
  const rig = await talkTo('n8n');
  const writes = (id: string, ...pieces: string[]) =>
    lines(
      node('begin', undefined, id),
      ...pieces.map((piece) => node('item', piece, id)),
      node('end', undefined, id),
    );
  rig.backend.next(writes('a', 'One ', 'moment.') + writes('a', '', '\n') + writes('b', 'Four.'));
  expect(outline(await rig.ask('Ferns?'))).toEqual(['One moment.', 'Four.']);
});

it('shows an agent’s intermediate steps', async () => {
  const rig = await talkTo('n8n');
  const intermediateSteps = [
    { action: { tool: 'stock', toolInput: { plant: 'fern' } }, observation: '4' },
  ];
  rig.backend.next(JSON.stringify({ output: 'Four.', intermediateSteps }));
  expect((await rig.ask('Ferns?')).blocks).toMatchObject([
    { tool: 'stock', result: '4' },
    { text: 'Four.' },
  ]);
});

it('sends the files that were picked together in one form, and never again', async () => {
  const rig = await talkTo('n8n');
  rig.dispatch({ type: 'identify', visitor: { name: 'Ana' } });
  rig.say(file('leaf.png', 'image/png'));
  await rig.ask(file('Größe.pdf', 'application/pdf', 'Mine'));
  const { files, ...fields } = rig.body();
  expect(fields).toMatchObject({
    action: 'sendMessage',
    chatInput: 'Mine',
    metadata: '{"visitor":{"name":"Ana"}}',
  });
  expect(files).toMatchObject([{ name: 'leaf.png', type: 'image/png' }, { name: 'Größe.pdf' }]);
  expect(await files[0].text()).toBe('leaf');
  await rig.ask(file('moss.png', 'image/png'));
  expect(rig.body().files).toMatchObject([{ name: 'moss.png' }]);
});

it('shows the session’s earlier messages, and none of them twice', async () => {
  const old = [
    entry('System', 'Secret prompt'),
    ...pair('Hi'),
    entry('Human', 'Ferns?'),
    entry('Tool', '4'),
    entry('AI', [{ type: 'text', text: 'Bye' }]),
  ];
  const rig = await talkTo('n8n', {
    attributes: { identity: 'known' },
    prepare: (backend) => remembers(backend, ...old),
  });
  await rig.ask('Hi');
  const log = ['Hi', 'echo: Hi', 'Ferns?', 'Bye', 'Hi', 'echo: Hi'];
  expect([rig.log(), rig.body().sessionId]).toEqual([log, 'known']);
  remembers(rig.backend, ...old, ...pair('Hi'));
  await rig.reload();
  await rig.ask('More');
  expect(rig.log()).toEqual([...log, 'More', 'echo: More']);
});

it('does not take a regenerated question for an earlier one', async () => {
  const rig = await talkTo('n8n');
  await rig.ask('Hi');
  await rig.settle(() => rig.dispatch({ type: 'regenerate' }));
  remembers(rig.backend, ...pair('Hi'), ...pair('Hi'));
  await rig.reload();
  await rig.ask('More');
  expect(rig.log()).toEqual(['Hi', 'echo: Hi', 'More', 'echo: More']);
});

it('works on when earlier messages fail to load', async () => {
  const rig = await talkTo('n8n', {
    prepare: (backend) => (backend.session = (response) => response.writeHead(500).end()),
  });
  expect(outline(await rig.ask('Hi'))).toEqual(['echo: Hi']);
  expect(rig.told).toEqual([expect.stringMatching(/^Earlier messages did not load: .* 500/)]);
});

async function waitingWorkflow() {
  installWebSocket();
  const rig = await talkTo('n8n');
  const sockets = new WebSocketServer({ server: rig.backend.server });
  onTestFinished(() => sockets.clients.forEach((client) => client.terminate()));
  rig.backend.next('{"executionStarted":true,"executionId":"12","resumeToken":"t"}');
  rig.say('Order');
  const [socket, { url }] = (await once(sockets, 'connection')) as [WebSocket, { url: string }];
  const frames: string[] = [];
  socket.on('message', (data) => frames.push(String(data)));
  return { ...rig, socket, url, frames };
}

it('talks to a waiting workflow over its socket, and by POST once that has ended', async () => {
  const { socket, frames, ...rig } = await waitingWorkflow();
  expect(rig.url).toBe(
    `/chat?sessionId=${rig.chat().conversationId}&executionId=12&isPublic=true&token=t`,
  );
  for (const frame of ['n8n|heartbeat', '{"type":"heartbeat"}', '{"type":"novel"}', 'How many?'])
    socket.send(frame);
  await expect.poll(rig.log).toEqual(['Order', 'How many?']);
  rig.say('Two');
  await expect
    .poll(() => frames)
    .toEqual([
      'n8n|heartbeat-ack',
      '{"type":"heartbeat-ack"}',
      expect.stringContaining('"chatInput":"Two"'),
    ]);
  socket.send('n8n|continue');
  socket.send('{"type":"message","text":"Ordered."}');
  socket.close();
  await once(socket, 'close');
  await rig.ask('Thanks');
  expect([rig.log().slice(2), rig.told]).toEqual([
    ['Two', 'Ordered.', 'Thanks', 'echo: Thanks'],
    [],
  ]);
});

it('calls a button’s link only on the webhook’s origin, and unlocks when the socket breaks', async () => {
  const { socket, ...rig } = await waitingWorkflow();
  const buttons = [
    { text: 'Approve', link: `${rig.backend.origin}/webhook-waiting/12?approved=true` },
    { text: 'Terms', link: 'https://fernhill.test/terms' },
  ];
  const question = JSON.stringify({
    type: 'with-buttons',
    text: 'Sure?',
    blockUserInput: true,
    buttons,
  });
  socket.send(question);
  await expect.poll(() => rig.chat().input?.locked).toBe(true);
  expect(rig.last().buttons!.map(({ intent }) => intent.kind)).toEqual(['reply', 'open']);
  rig.say(rig.choice(0));
  await expect.poll(() => rig.backend.requests[1]?.url).toBe('/webhook-waiting/12?approved=true');
  socket.send(question);
  await expect.poll(() => rig.chat().input?.locked).toBe(true);
  socket.terminate();
  await expect.poll(() => [rig.chat().fault, rig.chat().input?.locked]).toEqual(['cut', undefined]);
});

it('takes a rejected socket for an error, and not for the workflow’s words', async () => {
  const { socket, ...rig } = await waitingWorkflow();
  socket.send('Connection rejected');
  socket.close(1008);
  await expect.poll(() => rig.chat().fault).toBe('server');
  expect(rig.log()).toEqual(['Order']);
});
