import { readFile } from 'node:fs/promises';
import { extname, join, sep } from 'node:path';

const types = {
  '.css': 'text/css; charset=utf-8',
  '.gif': 'image/gif',
  '.html': 'text/html; charset=utf-8',
  '.jpg': 'image/jpeg',
  '.js': 'text/javascript; charset=utf-8',
  '.json': 'application/json',
  '.map': 'application/json',
  '.mp3': 'audio/mpeg',
  '.mp4': 'video/mp4',
  '.pdf': 'application/pdf',
  '.svg': 'image/svg+xml',
};

/** The bytes that a `Range` header asks for. Safari plays no video without them. */
function rangeOf(header = '', size) {
  const [, first, last] = /^bytes=(\d+)-(\d*)$/.exec(header) ?? [];
  const end = Math.min(last ? Number(last) : size, size - 1);
  return first && Number(first) <= end ? { start: Number(first), end } : undefined;
}

export function sendBytes(request, response, name, bytes) {
  const range = rangeOf(request.headers.range, bytes.length);
  const body = range ? bytes.subarray(range.start, range.end + 1) : bytes;
  response.writeHead(range ? 206 : 200, {
    'content-type': types[extname(name)] ?? 'application/octet-stream',
    'content-length': body.length,
    'accept-ranges': 'bytes',
    'cache-control': 'no-cache',
    // A page on another origin may borrow the widget, whose modules need this.
    'access-control-allow-origin': '*',
    ...(range && { 'content-range': `bytes ${range.start}-${range.end}/${bytes.length}` }),
  });
  response.end(body);
}

/** Sends a file from inside `folder`. Resolves to false when there is none. */
export async function sendFile(request, response, folder, name) {
  const path = join(folder, name || 'index.html');
  const bytes = path.startsWith(folder + sep) && (await readFile(path).catch(() => undefined));
  if (bytes) sendBytes(request, response, path, bytes);
  return Boolean(bytes);
}
