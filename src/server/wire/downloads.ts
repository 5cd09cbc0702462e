import type { IncomingMessage, ServerResponse } from 'node:http';
import { pipeline } from 'node:stream/promises';
import { Refusal, targetOf } from '../requests.js';
import type { Store, StoredFile } from '../store/store.js';

/** Types that a browser shows and cannot run. */
const inert = /^(image\/(png|jpeg|gif|webp|avif|bmp)|(audio|video)\/[a-z\d.-]+)$/;
/** A download that takes no byte for this long is ended. A player asks again for the rest. */
const stalledMs = 120_000;

export async function findUpload(store: Store, url: string): Promise<StoredFile | undefined> {
  const id = /\/chat\/files\/([\da-f]{32})\//.exec(url)?.[1];
  return id === undefined ? undefined : store.getFile(id);
}

/** The first and last byte that a `Range` header asks for. Safari plays no sound or video without. */
function rangeOf(header: string | undefined, size: number): [number, number] | undefined {
  const [, from, to] = /^bytes=(\d*)-(\d*)$/.exec(header ?? '') ?? [];
  if (!from && !to) return undefined;
  const first = from ? Number(from) : Math.max(0, size - Number(to));
  return [first, from && to ? Math.min(Number(to), size - 1) : size - 1];
}

/** Its unguessable URL is the only key to a file, so that the bot can fetch it too. */
export async function serveUpload(
  store: Store,
  request: IncomingMessage,
  response: ServerResponse,
): Promise<void> {
  const file = await findUpload(store, targetOf(request).path);
  if (!file) throw new Refusal(404, 'There is no such file, or it has expired.');
  const { type, size } = file;
  const range = rangeOf(request.headers.range, size);
  const [first, last] = range ?? [0, size - 1];
  if (range && first > last) {
    response.setHeader('content-range', `bytes */${size}`);
    throw new Refusal(416, `The file has ${size} bytes.`);
  }
  // An SVG runs no script inside <img>, and as an attachment it is never opened as a page.
  const typed = inert.test(type) || type === 'image/svg+xml';
  response.writeHead(range ? 206 : 200, {
    'content-type': typed ? type : 'application/octet-stream',
    'content-disposition': inert.test(type) ? 'inline' : 'attachment',
    'content-length': last + 1 - first,
    ...(range && { 'content-range': `bytes ${first}-${last}/${size}` }),
    'accept-ranges': 'bytes',
    'content-security-policy': "sandbox; default-src 'none'; img-src 'self'; media-src 'self'",
    'x-content-type-options': 'nosniff',
    'cross-origin-resource-policy': 'cross-origin',
    'cache-control': 'private, max-age=3600',
  });
  if (request.method === 'HEAD') return void response.end();
  response.setTimeout(stalledMs, () => response.destroy());
  // A visitor who leaves is no error, and a file that breaks off ends the connection.
  await pipeline(store.readFile(file, first, last + 1), response).catch(() => undefined);
}
