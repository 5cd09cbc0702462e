import type { IncomingMessage, OutgoingHttpHeaders, ServerResponse } from 'node:http';

/** A request that is turned away. Its message goes to whoever sent it. */
export class Refusal extends Error {
  constructor(
    readonly status: number,
    message: string,
    readonly retryAfterMs?: number,
  ) {
    super(message);
  }

  /** In whole seconds. */
  get retryAfter(): number | undefined {
    return this.retryAfterMs && Math.ceil(this.retryAfterMs / 1000);
  }

  /** `id` is the message that is refused. */
  frame(id?: string): string {
    const { status, message, retryAfter } = this;
    return JSON.stringify({ control: 'error', id, status, message, retryAfter });
  }
}

export function sendJson(
  response: ServerResponse,
  status: number,
  json: string,
  headers?: OutgoingHttpHeaders,
): void {
  response.writeHead(status, {
    'content-type': 'application/json; charset=utf-8',
    'content-length': Buffer.byteLength(json),
    'cache-control': 'no-store',
    'x-content-type-options': 'nosniff',
    ...headers,
  });
  response.end(json);
}

export function refuse(response: ServerResponse, refusal: Refusal): void {
  if (response.headersSent) return void response.destroy();
  const { status, retryAfter } = refusal;
  sendJson(
    response,
    status,
    refusal.frame(),
    retryAfter ? { 'retry-after': String(retryAfter) } : {},
  );
}

/**
 * Refuses as soon as the body is known to be too large. The rest is read and dropped, within
 * reason, since a browser that is cut off while sending never sees the status.
 */
export function readBody(request: IncomingMessage, mostBytes: number): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    if (request.readableEnded) {
      throw new Refusal(500, 'The body was already read. Mount the relay before any body parser.');
    }
    let chunks: Buffer[] | undefined = [];
    let bytes = 0;
    const overflow = (): void => {
      chunks = undefined;
      reject(new Refusal(413, `The body is larger than ${mostBytes} bytes.`));
    };
    if (Number(request.headers['content-length']) > mostBytes) overflow();
    request.on('data', (chunk: Buffer) => {
      bytes += chunk.length;
      if (chunks && bytes > mostBytes) overflow();
      if (bytes > mostBytes + 50_000_000) request.destroy();
      chunks?.push(chunk);
    });
    request.on('end', () => chunks && resolve(Buffer.concat(chunks)));
    request.on('error', () => reject(new Refusal(400, 'The request was cut short.')));
  });
}

/** The path and query of a request. A target such as `//` is no valid URL, so none is made. */
export function targetOf(request: IncomingMessage): { path: string; query: URLSearchParams } {
  const [, path = '', query] = /^([^?]*)(.*)/s.exec(request.url ?? '') ?? [];
  return { path: path.replace(/(?<=.)\/$/, ''), query: new URLSearchParams(query) };
}
