import { once } from 'node:events';
import { createServer, request as forward } from 'node:http';
import { connect } from 'node:net';

/** Stands where a self-hosted Tiledesk has nginx. `routes` maps a first path segment to a port. */
export async function startProxy(port, routes) {
  function target(url) {
    const [, segment, path] = /^\/([^/]*)(.*)/.exec(url);
    return { host: '127.0.0.1', port: routes[segment], path };
  }

  const server = createServer((request, response) => {
    const { method, headers, url } = request;
    if (!target(url).port) return response.writeHead(404).end();
    const onward = forward({ ...target(url), method, headers, agent: false }, (answer) =>
      answer.pipe(response.writeHead(answer.statusCode, answer.headers)),
    );
    request.pipe(onward).on('error', () => response.destroy());
  });
  server.on('upgrade', ({ url, headers }, socket) => {
    const { host, port, path } = target(url);
    if (!port) return socket.destroy();
    const onward = connect(port, host);
    const lines = Object.entries(headers).map(([name, value]) => `${name}: ${value}\r\n`);
    onward.write(`GET ${path} HTTP/1.1\r\n${lines.join('')}\r\n`);
    socket.pipe(onward).pipe(socket);
    socket.on('error', () => onward.destroy());
    onward.on('error', () => socket.destroy());
  });
  await once(server.listen(port, '127.0.0.1'), 'listening');
  return () => server.close().closeAllConnections();
}
