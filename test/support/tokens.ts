import { SignJWT } from 'jose';

export const jwtSecret = 'a-secret-of-thirty-two-characters';

/** A token for the user `sub` that lasts an hour, unless `claims` say otherwise. */
export function tokenFor(sub: string | undefined, claims = {}, secret = jwtSecret) {
  const payload = { sub, exp: Math.floor(Date.now() / 1000) + 3600, ...claims };
  return new SignJWT(payload).setProtectedHeader({ alg: 'HS256' }).sign(Buffer.from(secret));
}
