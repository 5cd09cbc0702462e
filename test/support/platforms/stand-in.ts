import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';

export interface Call {
  method: string;
  path: string;
  query: Record<string, string>;
  headers: Record<string, string>;
  text: string;
  json;
}

/** A number is a bare status, text goes as it is, and anything else as JSON. */
type Answer = (call: Call) => unknown;

/** A loopback server. `intercept` answers in its place, for as long as it returns something. */
export async function standIn(answer: Answer) {
  const calls: Call[] = [];
  const server = createServer(async (request, response) => {
    const { pathname: path, searchParams } = new URL(request.url, 'http://127.0.0.1');
    // A relay that closes breaks its request off.
    const chunks = await request.toArray().catch(() => undefined);
    if (!chunks) return;
    const text = Buffer.concat(chunks).toString();
    const { method, headers } = request;
    const query = Object.fromEntries(searchParams);
    const call = { method, path, query, headers, text, json: text && JSON.parse(text) } as Call;
    calls.push(call);
    const result = (await bot.intercept?.(call)) ?? (await answer(call)) ?? '';
    if (typeof result === 'number') return response.writeHead(result).end();
    response.writeHead(200, { 'content-type': 'application/json' });
    response.end(typeof result === 'string' ? result : JSON.stringify(result));
  });
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  const bot = {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    calls,
    intercept: undefined as Answer | undefined,
    close() {
      server.closeAllConnections();
      return new Promise<void>((resolve) => server.close(() => resolve()));
    },
  };
  return bot;
}
