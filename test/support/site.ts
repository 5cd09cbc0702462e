import { readFile } from 'node:fs/promises';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo, Socket } from 'node:net';
import { extname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const dist = fileURLToPath(new URL('../../dist', import.meta.url));
const types = {
  '.css': 'text/css',
  '.html': 'text/html',
  '.js': 'text/javascript',
  '.json': 'application/json',
  '.svg': 'image/svg+xml',
};

type Route = (request: IncomingMessage, response: ServerResponse) => unknown;

export const htmlPage = (body: string, { head = '', lang = 'en' } = {}) =>
  `<!doctype html><html lang="${lang}"><head><meta charset="utf-8"><title>Test page</title>` +
  `<meta name="viewport" content="width=device-width,initial-scale=1">` +
  `<link rel="icon" href="data:,">${head}</head><body>${body}</body></html>`;

/** The script tag, with each entry as a `data-` attribute. */
export const tag = (attributes: Record<string, string> = {}, src = '/tessera/tessera.js') =>
  `<script src="${src}" async ${Object.entries(attributes)
    .map(
      ([name, value]) => `data-${name}="${value.replace(/[&"]/g, (c) => `&#${c.charCodeAt(0)};`)}"`,
    )
    .join(' ')}></script>`;

/** A loopback web site that serves the built `dist/` under `/tessera/`, and the routes given it. */
export async function startSite() {
  const routes = new Map<string, Route>();
  const server = createServer(async (request, response) => {
    const { pathname } = new URL(request.url!, 'http://site.test');
    const route = routes.get(pathname);
    if (route) return route(request, response);
    const file = pathname.startsWith('/tessera/')
      ? await readFile(join(dist, pathname.slice('/tessera/'.length))).catch(() => undefined)
      : undefined;
    response.writeHead(file ? 200 : 404, {
      'content-type': types[extname(pathname)] ?? 'text/plain',
      'access-control-allow-origin': '*',
    });
    response.end(file);
  });
  // `closeAllConnections` would miss those that became WebSockets.
  const sockets: Socket[] = [];
  server.on('connection', (socket) => sockets.push(socket));
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  const { port } = server.address() as AddressInfo;
  const url = `http://127.0.0.1:${port}`;
  return {
    url,
    port,
    server,
    route: (path: string, route: Route) => void routes.set(path, route),
    /** Serves a fixed body, HTML unless the headers say otherwise. Returns its URL. */
    serve(path: string, body: string | Uint8Array, headers: Record<string, string> = {}) {
      routes.set(path, (_, response) =>
        response.writeHead(200, { 'content-type': 'text/html', ...headers }).end(body),
      );
      return url + path;
    },
    close() {
      for (const socket of sockets) socket.destroy();
      return new Promise((resolve) => server.close(resolve));
    },
  };
}

export type Site = Awaited<ReturnType<typeof startSite>>;
