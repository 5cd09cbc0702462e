import { createHash } from 'node:crypto';
import { readFile, stat } from 'node:fs/promises';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { promisify } from 'node:util';
import { brotliCompress, constants, gzip } from 'node:zlib';
import { Refusal, targetOf } from './requests.js';

const types: Record<string, string | undefined> = {
  js: 'text/javascript; charset=utf-8',
  map: 'application/json; charset=utf-8',
};

/** The widget's scripts: no dot segments, and nothing of the Node build. */
const assetPath = /^\/tessera\/(?!node\/)((?:[\w-][\w.-]*\/)*[\w-][\w.-]*\.(js|map))$/i;
const hashed = /-[\w-]{8}\.js$/;

type Encoding = 'br' | 'gzip' | 'identity';

interface Asset extends Record<Encoding, Buffer> {
  readonly etag: string;
}

async function load(file: URL): Promise<Asset> {
  const identity = await readFile(file);
  const [br, gzipped] = await Promise.all([
    promisify(brotliCompress)(identity, { params: { [constants.BROTLI_PARAM_QUALITY]: 9 } }),
    promisify(gzip)(identity, { level: 9 }),
  ]);
  const etag = `W/"${createHash('sha256').update(identity).digest('base64url').slice(0, 22)}"`;
  return { identity, br, gzip: gzipped, etag };
}

function encodingFor(header = ''): Encoding {
  const accepted = header
    .toLowerCase()
    .split(',')
    .filter((item) => !/q=0(\.0*)?$/.test(item.trim()))
    .map((item) => item.split(';')[0]?.trim());
  return (['br', 'gzip'] as const).find((name) => accepted.includes(name)) ?? 'identity';
}

/** Serves the built widget from `folder`, compressing each file once. */
export function createAssets(
  folder: URL,
): (request: IncomingMessage, response: ServerResponse) => Promise<void> {
  const cache = new Map<string, { changed: number; asset: Promise<Asset> }>();
  return async (request, response) => {
    // Modules are fetched with CORS, and a missing one must fail as a 404 and not as a blocked one.
    response.setHeader('access-control-allow-origin', '*');
    const [, name, extension = ''] = assetPath.exec(targetOf(request).path) ?? [];
    const file = new URL(name ?? '.', folder);
    const stats = name ? await stat(file).catch(() => undefined) : undefined;
    if (!name || !stats?.isFile()) throw new Refusal(404, 'The widget has no such file.');
    let cached = cache.get(name);
    if (cached?.changed !== stats.mtimeMs) {
      cache.set(name, (cached = { changed: stats.mtimeMs, asset: load(file) }));
      cached.asset.catch(() => cache.delete(name));
    }
    const asset = await cached.asset;
    const headers = {
      etag: asset.etag,
      vary: 'Accept-Encoding',
      'cache-control': hashed.test(name) ? 'public, max-age=31536000, immutable' : 'no-cache',
      'cross-origin-resource-policy': 'cross-origin',
    };
    if (request.headers['if-none-match']?.includes(asset.etag)) {
      return void response.writeHead(304, headers).end();
    }
    const encoding = encodingFor(request.headers['accept-encoding']?.toString());
    response.writeHead(200, {
      ...headers,
      'content-type': types[extension.toLowerCase()],
      'content-length': asset[encoding].length,
      'x-content-type-options': 'nosniff',
      ...(encoding !== 'identity' && { 'content-encoding': encoding }),
    });
    response.end(asset[encoding]);
  };
}
