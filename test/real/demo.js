// npm run demo:tiledesk
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { sendBytes, sendFile } from '../../demo/files.js';
import { fail, installDependencies, root, run } from '../../scripts/run.js';
import { runThenStop } from './stack/lifetime.js';
import { local } from './stack/processes.js';
import { createProject } from './stack/tiledesk-project.js';
import { startTiledeskStack } from './stack/tiledesk.js';

installDependencies();
if (!run('node', ['scripts/build.js', 'widget', '--any-size'])) fail('The build failed.');

/** Does what the page's form asks, as the agent. Resolves to a line for the page. */
async function actAsAgent(project, form) {
  const latest = await project.latestConversation();
  if (!latest) return 'There is no conversation yet. Send a message in the chat first.';
  const conversation = project.conversation(latest.request_id);
  const action = form.get('action');
  if (action === 'say' && !form.get('text').trim()) return 'Type a reply first.';
  if (action === 'say') await conversation.say(form.get('text'));
  if (action === 'close') await conversation.close();
  if (action === 'reopen') await conversation.reopen();
  if (action === 'ban') await project.ban(latest.lead.lead_id);
  return 'Done.';
}

async function serve(page, project, request, response) {
  const { pathname } = new URL(request.url, 'http://demo.invalid');
  if (pathname === '/') return sendBytes(request, response, 'index.html', page);
  if (pathname === '/agent' && request.method === 'POST') {
    return response.end(await actAsAgent(project, new URLSearchParams(await text(request))));
  }
  const [, file] = /^\/tessera\/(.+)/.exec(pathname) ?? [];
  const sent = file && (await sendFile(request, response, join(root, 'dist'), file));
  if (!sent) response.writeHead(404).end('Not found');
}

await runThenStop(async (onStop) => {
  console.log('Starting Tiledesk');
  const { url, processes } = await startTiledeskStack(onStop);
  const project = await createProject(url);
  await project.setWidget({ allowedUploadExtentions: '*/*' });
  const markup = readFileSync(new URL('demo.html', import.meta.url), 'utf8');
  const page = Buffer.from(markup.replace('PROJECT_ID', project.id).replace('ENDPOINT', url));
  const server = createServer((request, response) =>
    serve(page, project, request, response).catch((error) =>
      response.writeHead(500, { 'content-type': 'text/plain' }).end(error.message),
    ),
  );
  await once(server.listen(0, '127.0.0.1'), 'listening');
  console.log(`Open ${local(server.address().port)} and stop with Ctrl+C.`);
  console.log(`Tiledesk is at ${url}, and its logs are in ${processes.logs}`);
  await once(server, 'close');
});
