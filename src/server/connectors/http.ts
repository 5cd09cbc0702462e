import { Fault } from '../../model/fault.js';

/** Returns a 2xx response. For any other it throws a `Fault` that names the status. */
export function expectOk(response: Response): Response {
  if (response.ok) return response;
  void response.body?.cancel().catch(() => undefined);
  const { status } = response;
  const retryAfterMs = Number(response.headers.get('retry-after')) * 1000 || undefined;
  const code = status === 429 ? 'busy' : [408, 504].includes(status) ? 'timeout' : 'server';
  throw new Fault(code, `The bot answered with status ${status}.`, { retryAfterMs });
}

/** The token in an `Authorization` header, whatever its scheme. */
export function tokenOf(authorization: string | undefined): string | undefined {
  return authorization?.replace(/^(bearer|jwt) +/i, '') || undefined;
}
