import { once } from 'node:events';
import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Readable } from 'node:stream';
import { finished } from 'node:stream/promises';
import busboy, { type Busboy, type FileInfo } from 'busboy';
import { randomId } from '../../model/id.js';
import type { RelayContext } from '../context.js';
import { dayMs } from '../durations.js';
import { retentionOf } from '../open-store.js';
import { accountsOf, spend } from '../quotas.js';
import { checkUnread, discardBody, Refusal, sendJson } from '../requests.js';
import { storeLimits } from '../store/store.js';
import type { Caller } from './access.js';
import type { ChatService } from './chat-service.js';
import { callerOf } from './http.js';

/** Room for the multipart framing around a file of the largest size. */
const framingBytes = 10_000;
/** No visitor gets more than this share of the room for files, however small the store is. */
const visitorShare = 1 / 4;

const noFile = (): Refusal =>
  new Refusal(400, 'Expected multipart/form-data with a file in the field "file".');
const tooLarge = (most: number): Refusal =>
  new Refusal(413, `The file is larger than ${most} bytes.`);

/** Counts the upload before it is read, so that many slow ones at once cannot pass the quota. */
async function reserve(
  { store, settings }: RelayContext,
  { address, user }: Caller,
  sentBytes: number,
): Promise<void> {
  const bytes = sentBytes + storeLimits.recordBytes;
  const { fileCapacity, fileBytesFree } = await store.usage();
  if (bytes > fileBytesFree) {
    throw new Refusal(507, 'There is no room for more files.', { reason: 'store-full' });
  }
  const largestFile = settings.uploadBytes + framingBytes + storeLimits.recordBytes;
  const share = Math.max(fileCapacity * visitorShare, largestFile);
  const accounts = accountsOf(address, user);
  const daily = {
    name: 'uploadBytesPerDay',
    most: Math.min(settings.uploadBytesPerDay, share),
    windowMs: dayMs,
    message: 'You have uploaded as much as one visitor may in a day.',
  };
  await spend(store, daily, accounts, bytes);

  // Files that outlast the daily count are also counted for as long as they are kept.
  const { expireMs, historyMs } = retentionOf(settings);
  const windowMs = user ? historyMs : expireMs;
  if (windowMs <= dayMs || share === Infinity) return;
  const message = 'You have uploaded as much as one visitor may keep here.';
  // Against the user alone if there is one, since a whole office may share the address.
  await spend(
    store,
    { name: 'file-share', most: share, windowMs, message },
    accounts.slice(-1),
    bytes,
  );
}

function parseForm(request: IncomingMessage): Busboy {
  let form: Busboy;
  try {
    form = busboy({
      headers: request.headers,
      defParamCharset: 'utf8',
      preservePath: true,
      limits: { fields: 20, parts: 40 },
    });
  } catch {
    throw noFile();
  }
  // The file's own stream reports the same error to whoever reads it.
  form.on('error', () => undefined);
  finished(request).catch(() => form.destroy(new Error('The request was cut short.')));
  return request.pipe(form);
}

function firstFile(form: Busboy): Promise<[Readable, FileInfo]> {
  return new Promise((resolve, reject) => {
    let found = false;
    form.on('file', (field, stream, info) => {
      stream.on('error', () => undefined);
      if (found || field !== 'file') return void stream.resume();
      found = true;
      resolve([stream, info]);
    });
    const fail = (): void => reject(noFile());
    once(form, 'close').then(fail, fail);
  });
}

async function* chunksOf(file: Readable, mostBytes: number): AsyncIterable<Buffer> {
  let bytes = 0;
  try {
    for await (const chunk of file as AsyncIterable<Buffer>) {
      if ((bytes += chunk.length) > mostBytes) break;
      yield chunk;
    }
  } catch {
    throw new Refusal(400, 'The request was cut short.');
  }
  if (bytes > mostBytes) throw tooLarge(mostBytes);
}

async function storeUpload(service: ChatService, request: IncomingMessage): Promise<string> {
  const { context, access } = service;
  const { uploadBytes } = context.settings;
  if (!uploadBytes) throw new Refusal(404, 'Uploads are turned off.');
  checkUnread(request);
  const caller = await access.admit(callerOf(service, request), 'uploads');
  const bytes = Number(request.headers['content-length'] ?? uploadBytes);
  if (bytes > uploadBytes + framingBytes) throw tooLarge(uploadBytes);
  await reserve(context, caller, bytes);
  await access.claim(caller);
  const [stream, { filename = '', mimeType }] = await firstFile(parseForm(request));
  const file = {
    id: randomId(),
    conversationId: caller.conversationId,
    type: mimeType.slice(0, 200),
  };
  await context.store.putFile(file, chunksOf(stream, uploadBytes));
  // The name is for downloads, and for bots that go by a URL's ending.
  const name = filename.replace(/[^\p{L}\p{M}\p{N}.-]+|^\.+/gu, '_').match(/.{1,100}$/u) ?? 'file';
  return service.url(`/chat/files/${file.id}/${encodeURIComponent(String(name))}`);
}

/** Passes the file to the store as it arrives. */
export async function receiveUpload(
  service: ChatService,
  request: IncomingMessage,
  response: ServerResponse,
): Promise<void> {
  const url = await storeUpload(service, request).finally(() => discardBody(request));
  sendJson(response, 200, JSON.stringify({ url }));
}
