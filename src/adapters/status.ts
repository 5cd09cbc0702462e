import { Fault, type FaultCode } from '../model/fault.js';

const codes: Record<number, FaultCode> = {
  401: 'denied',
  403: 'denied',
  408: 'timeout',
  413: 'tooLarge',
  415: 'wrongType',
  429: 'busy',
  504: 'timeout',
};

/** The URL for an error message, without the query, which may hold a secret. */
export const placeOf = (url: string | URL): string => String(url).replace(/[?#].*/s, '');

/** `retryAfter` is seconds or an HTTP date. With `exact`, what may pass is marked to be resent. */
export function statusFault(
  status: number,
  cause: string,
  retryAfter?: unknown,
  exact?: boolean,
): Fault {
  // The cause quotes the body. A daily limit is not worth another try.
  if (/"code": ?"limit"/.test(cause)) return new Fault('limit', cause);
  const ms = Number(retryAfter) * 1000 || Date.parse(String(retryAfter)) - Date.now();
  return new Fault(codes[status] ?? 'server', cause, {
    resend: exact && (status === 429 || status === 408 || status >= 500),
    retryAfterMs: retryAfter && ms > 0 ? ms : undefined,
  });
}

/** The fault in an `error` frame of the plain wire. */
export function frameFault(
  { status, code, message, retryAfter }: Record<string, unknown>,
  exact?: boolean,
): Fault {
  const cause = `The server reports: ${(typeof message === 'string' && message) || 'an error'}`;
  return code === 'limit'
    ? new Fault(code, cause)
    : statusFault(Number(status), cause, retryAfter, exact);
}
