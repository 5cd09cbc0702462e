import type { IncomingMessage, ServerResponse } from 'node:http';
import { randomId } from '../../model/id.js';
import { readBody, Refusal, sendJson, targetOf } from '../requests.js';
import type { Store, StoredFile } from '../store/store.js';
import type { ChatService } from './chat-service.js';
import { callerOf } from './http.js';

/** Room for the multipart framing around a file of the largest size. */
const framingBytes = 10_000;
/** Types that a browser shows and cannot run. */
const inert = /^(image\/(png|jpeg|gif|webp|avif|bmp)|(audio|video)\/[a-z\d.-]+)$/;

export async function receiveUpload(
  service: ChatService,
  store: Store,
  request: IncomingMessage,
  response: ServerResponse,
): Promise<void> {
  const { uploadBytes } = service.settings;
  if (!uploadBytes) throw new Refusal(404, 'Uploads are turned off.');
  await service.admit(callerOf(service, request), 'uploads');
  const tooLarge = new Refusal(413, `The file is larger than ${uploadBytes} bytes.`);
  const body = await readBody(request, uploadBytes + framingBytes).catch((error: Refusal) => {
    throw error.status === 413 ? tooLarge : error;
  });
  const headers = { 'content-type': request.headers['content-type'] ?? '' };
  const form = await new Response(body as BodyInit, { headers }).formData().catch(() => undefined);
  const file = form?.get('file');
  if (!file || typeof file === 'string') {
    throw new Refusal(400, 'Expected multipart/form-data with a file in the field "file".');
  }
  if (file.size > uploadBytes) throw tooLarge;
  const id = randomId();
  const type = file.type.split(';')[0]?.trim() ?? '';
  await store.putFile(id, { type, bytes: Buffer.from(await file.arrayBuffer()) });
  // The name is for downloads, and for bots that go by a URL's ending.
  const name = file.name.replace(/[^\p{L}\p{M}\p{N}.-]+|^\.+/gu, '_').match(/.{1,100}$/u) ?? 'file';
  const url = service.url(`/chat/files/${id}/${encodeURIComponent(String(name))}`);
  sendJson(response, 200, JSON.stringify({ url }));
}

export async function findUpload(store: Store, url: string): Promise<StoredFile | undefined> {
  const id = /\/chat\/files\/([\da-f]{32})\//.exec(url)?.[1];
  return id === undefined ? undefined : store.getFile(id);
}

/** The bytes that a `Range` header asks for. Safari plays no sound or video without them. */
function rangeOf(header: string | undefined, size: number): [number, number] | undefined {
  const [, from, to] = /^bytes=(\d*)-(\d*)$/.exec(header ?? '') ?? [];
  if (!from && !to) return undefined;
  const first = from ? Number(from) : Math.max(0, size - Number(to));
  const last = from && to ? Math.min(Number(to), size - 1) : size - 1;
  if (first > last) throw new Refusal(416, `The file has ${size} bytes.`);
  return [first, last];
}

/** Its unguessable URL is the only key to a file, so that the bot can fetch it too. */
export async function serveUpload(
  store: Store,
  request: IncomingMessage,
  response: ServerResponse,
): Promise<void> {
  const file = await findUpload(store, targetOf(request).path);
  if (!file) throw new Refusal(404, 'There is no such file, or it has expired.');
  const { type, bytes } = file;
  const range = rangeOf(request.headers.range, bytes.length);
  const body = range ? bytes.subarray(range[0], range[1] + 1) : bytes;
  // An SVG runs no script inside <img>, and as an attachment it is never opened as a page.
  const typed = inert.test(type) || type === 'image/svg+xml';
  response.writeHead(range ? 206 : 200, {
    'content-type': typed ? type : 'application/octet-stream',
    'content-disposition': inert.test(type) ? 'inline' : 'attachment',
    'content-length': body.length,
    ...(range && { 'content-range': `bytes ${range.join('-')}/${bytes.length}` }),
    'accept-ranges': 'bytes',
    'content-security-policy': "sandbox; default-src 'none'; img-src 'self'; media-src 'self'",
    'x-content-type-options': 'nosniff',
    'cross-origin-resource-policy': 'cross-origin',
    'cache-control': 'private, max-age=3600',
  });
  response.end(body);
}
