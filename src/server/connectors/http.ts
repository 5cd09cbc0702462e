import { Fault } from '../../model/fault.js';
import { isRecord } from '../../model/json.js';
import type { VisitorMessage } from '../conversation.js';

/** Returns a 2xx response. For any other it throws a `Fault` that names the status. */
export function expectOk(response: Response, detail = ''): Response {
  if (response.ok) return response;
  void response.body?.cancel().catch(() => undefined);
  const { status } = response;
  const retryAfterMs = Number(response.headers.get('retry-after')) * 1000 || undefined;
  const code = status === 429 ? 'busy' : [408, 504].includes(status) ? 'timeout' : 'server';
  throw new Fault(code, `The bot answered with status ${status}${detail}.`, { retryAfterMs });
}

/** The token in an `Authorization` header, whatever its scheme. */
export function tokenOf(authorization: string | undefined): string | undefined {
  return authorization?.replace(/^(bearer|jwt) +/i, '') || undefined;
}

/** Whether this is the hidden message that opens a conversation, and no repeat of a typed one. */
export function isStart({ text, attributes }: VisitorMessage): boolean {
  return (
    text === 'start' && isRecord(attributes) && attributes.subtype === 'info' && !attributes.repeats
  );
}
