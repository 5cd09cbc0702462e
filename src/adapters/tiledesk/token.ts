import { isRecord, parseJson } from '../../model/json.js';

/** Tiledesk wants its tokens with the prefix `JWT `. Sites pass them with it and without. */
export const withPrefix = (token: string): string =>
  `JWT ${token.trim().replace(/^(JWT|Bearer)\s+/i, '')}`;

/** Whom a token names, so that a renewed token is not taken for another visitor. It proves nothing. */
export function subjectOf(token: string): string | undefined {
  try {
    const claims = parseJson(
      atob(token.split('.')[1]?.replace(/-/g, '+').replace(/_/g, '/') ?? ''),
    );
    const subject = isRecord(claims) && (claims._id ?? claims.sub);
    return typeof subject === 'string' || typeof subject === 'number' ? `${subject}` : undefined;
  } catch {
    return undefined;
  }
}
