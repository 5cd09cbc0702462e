import { replyReader, typeOf } from '../dialects/body.js';
import type { JsonObject } from '../model/json.js';
import { readLines } from './read.js';
import type { RequestOptions } from './request.js';

/** POSTs a frame, or without one asks for an event stream. */
export type Call = (
  url: string | URL,
  headers: Record<string, string>,
  frame?: JsonObject,
  options?: RequestOptions,
) => Promise<Response>;

export const hasToken = (headers: Record<string, string>): boolean =>
  new Headers(headers).has('authorization');

/** Reads a reply of any shape. `heard` is called at each line, a blank one or a comment too. */
export async function readReply(
  response: Response,
  take: (text: string, broken?: boolean) => void,
  idleMs?: number,
  heard?: () => void,
): Promise<void> {
  const reader = replyReader(typeOf(response), take);
  const line = (text: string, broken?: boolean): void => {
    heard?.();
    reader.line(text, broken);
  };
  await readLines(response, line, idleMs);
  reader.end();
}
