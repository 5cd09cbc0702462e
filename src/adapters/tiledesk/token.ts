import { isRecord, parseJson } from '../../model/json.js';

/** Tiledesk wants its tokens with the prefix `JWT `. Sites pass them with it and without. */
export const withPrefix = (token: string): string =>
  `JWT ${token.trim().replace(/^(JWT|Bearer)\s+/i, '')}`;

/**
 * The id of the user that a token claims to be for, or `''` when it names none. It tells a renewed
 * token from another user's. Only the server checks the signature.
 */
export function claimedUser(token: string): string {
  try {
    const bytes = atob(token.split('.')[1]?.replace(/-/g, '+').replace(/_/g, '/') ?? '');
    const claims = parseJson(
      new TextDecoder().decode(Uint8Array.from(bytes, (byte) => byte.charCodeAt(0))),
    );
    // Not `sub`, which is "userexternal" for everyone.
    const id = isRecord(claims) && claims._id;
    return typeof id === 'string' || typeof id === 'number' ? `${id}` : '';
  } catch {
    return '';
  }
}
