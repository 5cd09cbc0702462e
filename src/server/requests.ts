import { createHash, timingSafeEqual } from 'node:crypto';
import type { IncomingMessage, OutgoingHttpHeaders, ServerResponse } from 'node:http';

const mostDiscardedBytes = 60_000_000;

interface RefusalDetails {
  /** Its `cause` in the metrics: the setting that was reached, or by default a word for the status. */
  readonly reason?: string;
  readonly retryAfterMs?: number;
  /** Tells the widget that trying again is of no use: for now, or as anyone but the `owner`. */
  readonly code?: 'limit' | 'owner';
}

const reasons: Record<number, string> = {
  401: 'token',
  404: 'not-found',
  413: 'too-large',
  503: 'unavailable',
};

/** A request that is turned away. Its message goes to whoever sent it. */
export class Refusal extends Error {
  readonly reason: string;

  constructor(
    readonly status: number,
    message: string,
    private readonly details: RefusalDetails = {},
  ) {
    super(message);
    this.reason = details.reason ?? reasons[status] ?? 'bad-request';
  }

  /** In whole seconds. */
  get retryAfter(): number | undefined {
    const { retryAfterMs } = this.details;
    return retryAfterMs && Math.ceil(retryAfterMs / 1000);
  }

  /** `id` is the message that is refused. */
  frame(id?: string): string {
    const { status, message, retryAfter, details } = this;
    return JSON.stringify({
      control: 'error',
      id,
      status,
      code: details.code,
      message,
      retryAfter,
    });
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

export function checkUnread(request: IncomingMessage): void {
  if (!request.readableEnded) return;
  throw new Refusal(500, 'The body was already read. Mount the relay before any body parser.');
}

/** Reads the rest and drops it, within reason: a browser that is cut off never sees the status. */
export function discardBody(request: IncomingMessage): void {
  let bytes = 0;
  request.unpipe().on('data', (chunk: Buffer) => {
    if ((bytes += chunk.length) > mostDiscardedBytes) request.destroy();
  });
  request.resume();
}

/** Refuses as soon as the body is known to be too large. */
export function readBody(request: IncomingMessage, mostBytes: number): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    checkUnread(request);
    const chunks: Buffer[] = [];
    let bytes = 0;
    const overflow = (): void => {
      discardBody(request.off('data', collect));
      reject(new Refusal(413, `The body is larger than ${mostBytes} bytes.`));
    };
    const collect = (chunk: Buffer): void => {
      if ((bytes += chunk.length) > mostBytes) overflow();
      else chunks.push(chunk);
    };
    request.on('data', collect);
    request.on('end', () => resolve(Buffer.concat(chunks)));
    request.on('error', () => reject(new Refusal(400, 'The request was cut short.')));
    if (Number(request.headers['content-length']) > mostBytes) overflow();
  });
}

/** Compares digests, so that the time taken tells nothing of the secret, nor of its length. */
export function sameSecret(given = '', expected = ''): boolean {
  const digest = (text: string): Buffer => createHash('sha256').update(text).digest();
  return timingSafeEqual(digest(given), digest(expected)) && expected !== '';
}

/** The path and query of a request. A target such as `//` is no valid URL, so none is made. */
export function targetOf(request: IncomingMessage): { path: string; query: URLSearchParams } {
  const [, path = '', query] = /^([^?]*)(.*)/s.exec(request.url ?? '') ?? [];
  return { path: path.replace(/(?<=.)\/$/, ''), query: new URLSearchParams(query) };
}
