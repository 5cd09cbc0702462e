import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import type { Duplex } from 'node:stream';
import { Refusal, refuse, targetOf } from './requests.js';

interface Mount {
  handle(request: IncomingMessage, response: ServerResponse): boolean;
  upgrade(request: IncomingMessage, socket: Duplex, head: Buffer): boolean;
}

/** Lets the owner try the bot before pasting the tag anywhere. */
const trialPage = `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width,initial-scale=1">
<meta name="robots" content="noindex">
<meta name="color-scheme" content="light dark">
<link rel="icon" href="data:,">
<title>Tessera relay</title>
<main style="font:16px/1.5 system-ui;margin:48px 24px">
<h1>The relay is running</h1>
<p>Open the chat in the corner to try your bot.</p>
</main>
<script src="tessera/tessera.js" data-endpoint="chat" async></script>
</html>
`;

/** An HTTP server with nothing on it but the relay. */
export async function listenAlone(
  relay: Mount,
  port: number,
  host: string,
): Promise<{ server: Server; url: string }> {
  // Longer than a load balancer's usual minute, so that it never reuses a closing connection.
  const server = createServer({ keepAliveTimeout: 65_000 }, (request, response) => {
    if (relay.handle(request, response)) return;
    if (targetOf(request).path !== '/') return refuse(response, new Refusal(404, 'Not found.'));
    response.writeHead(200, { 'content-type': 'text/html; charset=utf-8' }).end(trialPage);
  });
  server.on('upgrade', (request, socket, head) => {
    if (!relay.upgrade(request, socket, head)) socket.destroy();
  });
  await new Promise<void>((resolve, reject) => {
    server.once('error', reject).listen({ port, host, backlog: 4096 }, resolve);
  });
  const { address, port: bound } = server.address() as AddressInfo;
  const name = ['0.0.0.0', '::'].includes(address) ? '127.0.0.1' : address;
  return { server, url: `http://${name.includes(':') ? `[${name}]` : name}:${bound}` };
}

/** Gives answers that are on their way a second to leave. */
export async function closeServer(server: Server): Promise<void> {
  const idle = setInterval(() => server.closeIdleConnections(), 10);
  const late = setTimeout(() => server.closeAllConnections(), 1000);
  await new Promise((resolve) => server.close(resolve));
  clearInterval(idle);
  clearTimeout(late);
}
