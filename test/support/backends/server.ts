import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { buffer } from 'node:stream/consumers';

export interface Heard {
  url: string;
  headers: IncomingMessage['headers'];
  /** The JSON, or a form's fields with its `files` as a list. */
  body: ReturnType<typeof JSON.parse>;
  /** The client hung up before the answer's end. */
  aborted: boolean;
}

export type Answer = (response: ServerResponse, heard: Heard) => unknown;

/** How one backend speaks, for the tests that hold for all of them. */
export interface Speech {
  path: string;
  /** The visitor's newest text. It throws at a request that the backend would refuse. */
  asked(body: Heard['body']): string | Promise<string>;
  type: string;
  /** The records before the text, the record for one piece of it, and those after it. */
  start(id: string): string;
  piece(id: string, text: string): string;
  end(id: string): string;
  error(message: string): string;
  unknown: string;
}

export const sse = (...events: unknown[]) =>
  events
    .map((event) => `data: ${typeof event === 'string' ? event : JSON.stringify(event)}\n\n`)
    .join('');

export const lines = (...records: unknown[]) =>
  records.map((record) => `${JSON.stringify(record)}\n`).join('');

async function bodyOf(request: IncomingMessage) {
  const bytes = new Uint8Array(await buffer(request));
  const type = request.headers['content-type'] ?? '';
  const body = new Response(bytes, { headers: { 'content-type': type } });
  if (!type.startsWith('multipart/')) return bytes.length ? body.json() : {};
  const form = await body.formData();
  return { ...Object.fromEntries(form), files: form.getAll('files') };
}

/** A backend on loopback. It answers `echo: <text>`, unless a test has queued another answer. */
export async function startBackend(speech: Speech) {
  const requests: Heard[] = [];
  const texts: string[] = [];
  const queued: Answer[] = [];
  const held: ServerResponse[] = [];
  const whole = (id: string, ...pieces: string[]) =>
    speech.start(id) + pieces.map((piece) => speech.piece(id, piece)).join('') + speech.end(id);

  const server = createServer(async (request, response) => {
    response.setHeader('access-control-allow-origin', '*');
    response.setHeader('access-control-allow-headers', '*, authorization');
    response.setHeader('access-control-expose-headers', 'retry-after');
    if (request.method === 'OPTIONS') return response.end();
    const heard = {
      url: request.url!,
      headers: request.headers,
      body: await bodyOf(request).catch((error) =>
        request.complete ? Promise.reject(error) : undefined,
      ),
      aborted: false,
    };
    // The client broke the request off.
    if (!heard.body) return;
    response.on('close', () => (heard.aborted = !response.writableEnded));
    if (heard.body.action === 'loadPreviousSession') return backend.session(response, heard);
    requests.push(heard);
    try {
      if (request.method === 'POST') texts.push(await speech.asked(heard.body));
    } catch (error) {
      return response.writeHead(400).end(String(error));
    }
    response.setHeader('content-type', speech.type);
    const answer = queued.shift() ?? backend.usual;
    if (answer) await answer(response, heard);
    else response.end(whole(`reply-${requests.length}`, `echo: ${texts.at(-1)}`));
  });
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  const origin = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;

  const backend = {
    server,
    origin,
    endpoint: origin + speech.path,
    requests,
    whole,
    heard: () => texts,
    /** Answers in place of the echo. */
    usual: undefined as Answer | undefined,
    /** Answers n8n's request for earlier messages. */
    session: ((response) => response.end('{"data":[]}')) as Answer,
    /** Queues the next answer: a whole body, or a function that writes it. */
    next: (answer: string | Answer) =>
      void queued.push(typeof answer === 'string' ? (response) => response.end(answer) : answer),
    /** Queues an answer that begins so and stays open, as `held()`. */
    hold: (beginning: string) =>
      backend.next((response) => {
        held.push(response);
        response.flushHeaders();
        response.write(beginning);
      }),
    held: () => held.at(-1)!,
    close() {
      server.closeAllConnections();
      return new Promise((resolve) => server.close(resolve));
    },
  };
  return backend;
}

export type Backend = Awaited<ReturnType<typeof startBackend>>;
