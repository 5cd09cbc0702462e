import { storeLimits, type StoredFile } from '../store.js';
import type { RedisConnection } from './connection.js';

// A file is one string: its type, a line break and its bytes.

/** The type ends within this many bytes. */
const headerBytes = 1024;

export async function describeFile(
  redis: RedisConnection,
  key: string,
  id: string,
): Promise<StoredFile | undefined> {
  const [header, length] = await Promise.all([
    redis.send<Buffer>(['GETRANGE', key, '0', String(headerBytes)], true),
    redis.send<number>(['STRLEN', key]),
  ]);
  const end = header.indexOf('\n');
  if (end < 0 || !length) return undefined;
  return { id, type: header.toString('utf8', 0, end), size: length - end - 1 };
}

export async function* readRange(
  redis: RedisConnection,
  key: string,
  { type }: StoredFile,
  start: number,
  end: number,
): AsyncIterable<Buffer> {
  const offset = Buffer.byteLength(type) + 1;
  for (let at = start; at < end; at += storeLimits.chunkBytes) {
    const last = Math.min(at + storeLimits.chunkBytes, end) - 1;
    const chunk = await redis.send<Buffer>(
      ['GETRANGE', key, String(offset + at), String(offset + last)],
      true,
    );
    if (!chunk.length) throw new Error('The file was deleted.');
    yield chunk;
  }
}
