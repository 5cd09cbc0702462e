import { createReadStream, createWriteStream } from 'node:fs';
import { copyFile, mkdir, readdir, rm, statfs } from 'node:fs/promises';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { storeLimits, type NewFile, type StoredFile, type Usage } from '../store.js';
import type { Database } from './database.js';

/** Uploads leave this much of the disk to messages, or a tenth of a smaller disk. */
const reservedBytes = 200_000_000;
const complete = 'SELECT id, type, size FROM files WHERE size IS NOT NULL AND expires > ?';

/** Uploaded files: their bytes in a folder, and a row for each in the database. */
export class DiskFiles {
  private readonly deleting = new Set<Promise<void>>();

  constructor(
    private readonly database: Database,
    private readonly folder: string,
  ) {}

  async put(
    { id, type }: NewFile,
    { key, expires }: { key: number; expires: number },
    chunks: AsyncIterable<Buffer>,
  ): Promise<void> {
    const { database } = this;
    // The row comes first, so that the sweep finds a file that a crash left half written.
    database.write('INSERT INTO files VALUES (?, ?, ?, NULL, ?)', id, key, type, expires);
    await database.committed(undefined);
    const file = createWriteStream(join(this.folder, id), { mode: 0o600, flush: true });
    try {
      await pipeline(chunks, file);
    } catch (error) {
      if (!file.closed) await new Promise<void>((resolve) => file.once('close', resolve));
      this.delete(id);
      throw error;
    }
    // The conversation may have been deleted meanwhile.
    if (!database.all('SELECT 1 FROM files WHERE id = ?', id).length) return this.delete(id);
    database.write('UPDATE files SET size = ? WHERE id = ?', file.bytesWritten, id);
    await database.committed(undefined);
  }

  get(id: string): StoredFile | undefined {
    return this.database.all<StoredFile>(`${complete} AND id = ?`, Date.now(), id)[0];
  }

  of(conversation: number): StoredFile[] {
    return this.database.all(`${complete} AND conversation = ?`, Date.now(), conversation);
  }

  async *read({ id }: StoredFile, start: number, end: number): AsyncIterable<Buffer> {
    if (start >= end) return;
    const range = { start, end: end - 1, highWaterMark: storeLimits.chunkBytes };
    yield* createReadStream(join(this.folder, id), range);
  }

  deleteAllOf(conversation: number): void {
    this.deleteWhere('conversation = ?', conversation);
  }

  sweep(): void {
    this.deleteWhere('expires <= ?', Date.now());
  }

  /** Resolves when the files that were deleted so far have left the disk. */
  async settled(): Promise<void> {
    await Promise.all(this.deleting);
  }

  async usage(): Promise<Usage> {
    const { bavail, blocks, bsize } = await statfs(this.folder);
    const [{ bytes = 0 } = {}] = this.database.all<{ bytes: number }>(
      'SELECT total(size) AS bytes FROM files',
    );
    const fileBytesFree = bavail * bsize - Math.min(reservedBytes, (blocks * bsize) / 10);
    return { bytes, fileBytesFree, fileCapacity: bytes + fileBytesFree };
  }

  async copyTo(folder: string): Promise<void> {
    await mkdir(folder);
    for (const id of await readdir(this.folder)) {
      await copyFile(join(this.folder, id), join(folder, id)).catch(
        (error: NodeJS.ErrnoException) => {
          if (error.code !== 'ENOENT') throw error;
        },
      );
    }
  }

  private deleteWhere(condition: string, value: number): void {
    const rows = this.database.all<{ id: string }>(
      `SELECT id FROM files WHERE ${condition}`,
      value,
    );
    for (const { id } of rows) this.delete(id);
  }

  private delete(id: string): void {
    this.database.write('DELETE FROM files WHERE id = ?', id);
    const deleting: Promise<void> = rm(join(this.folder, id), { force: true })
      // A file without a row is never served.
      .catch(() => undefined)
      .then(() => void this.deleting.delete(deleting));
    this.deleting.add(deleting);
  }
}
