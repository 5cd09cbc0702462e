import { createRemoteJWKSet, errors, jwtVerify, type JWTVerifyGetKey } from 'jose';
import { causeOf, isRecord, type JsonObject } from '../model/json.js';
import { ConfigError } from './config-keys.js';
import type { User } from './conversation.js';
import type { Logger } from './log.js';
import { Refusal } from './requests.js';
import type { Settings } from './settings.js';

/** Turns a token into a user or a user's id. Nothing means a guest, and a throw refuses the token. */
export type Identify = (
  token: string,
) => User | string | null | undefined | Promise<User | string | null | undefined>;

/** Resolves to nothing for a guest, and rejects with a `Refusal` for a token that is wrong. */
export type FindUser = (token: string) => Promise<User | undefined>;

const sizes = ['256', '384', '512'];
const secretAlgorithms = sizes.map((size) => `HS${size}`);
const keyAlgorithms = [
  ...['RS', 'PS', 'ES'].flatMap((family) => sizes.map((size) => family + size)),
  ...['EdDSA', 'Ed25519'],
];
/** A shorter secret can be found from one token by guessing. */
const leastSecretBytes = 32;

function readUserId(id: unknown): string {
  const text = Number.isSafeInteger(id) ? String(id) : id;
  // Without control characters and half pairs, which a store might not tell apart.
  if (typeof text === 'string' && /^[^\p{Cc}\p{Cs}]{1,256}$/u.test(text)) return text;
  throw new Refusal(401, "The user's id is not text of 1 to 256 characters.");
}

function byOwner(identify: Identify): FindUser {
  return async (token) => {
    let found;
    try {
      found = await identify(token);
    } catch {
      throw new Refusal(401, 'The token is wrong.');
    }
    if (found === undefined || found === null) return undefined;
    return typeof found === 'object'
      ? { ...found, id: readUserId(found.id) }
      : { id: readUserId(found) };
  };
}

function byJwt(key: JWTVerifyGetKey, algorithms: string[], settings: Settings): FindUser {
  const { jwtIssuer: issuer, jwtAudience: audience } = settings;
  const checks = { algorithms, issuer, audience, requiredClaims: ['sub', 'exp'] };
  const textOf = (claim: unknown): string | undefined =>
    typeof claim === 'string' ? claim : undefined;
  return async (token) => {
    const { payload } = await jwtVerify(token, key, checks).catch((error: unknown) => {
      const keysFailed =
        !(error instanceof errors.JOSEError) ||
        error instanceof errors.JWKSTimeout ||
        error instanceof errors.JWKSInvalid ||
        error.code === errors.JOSEError.code;
      // The visitor is not at fault then, so the widget keeps the message and tries again.
      if (keysFailed) throw new Error(`The keys at jwksUrl cannot be read: ${causeOf(error)}`);
      throw new Refusal(401, `The token is wrong: ${error.message}.`);
    });
    const { sub, name, email } = payload;
    return {
      id: readUserId(sub),
      name: textOf(name),
      email: textOf(email),
      claims: payload as JsonObject,
    };
  };
}

/** The way that this relay learns who a visitor is, if it has one. */
export function createFindUser(
  settings: Settings,
  identify: Identify | undefined,
  log: Logger,
): FindUser | undefined {
  const { jwtSecret, jwksUrl, jwtIssuer, jwtAudience } = settings;
  if ([jwtSecret, jwksUrl, identify].filter(Boolean).length > 1) {
    throw new ConfigError(
      identify ? 'identify' : 'jwksUrl',
      'give only one of jwtSecret, jwksUrl and identify',
    );
  }
  if (jwksUrl) return byJwt(createRemoteJWKSet(new URL(jwksUrl)), keyAlgorithms, settings);
  if (jwtSecret) {
    const secret = Buffer.from(jwtSecret);
    if (secret.length < leastSecretBytes) {
      log.warn('weak-secret', {
        hint: `Give jwtSecret at least ${leastSecretBytes} random characters.`,
      });
    }
    return byJwt(() => secret, secretAlgorithms, settings);
  }
  if (jwtIssuer ?? jwtAudience) {
    throw new ConfigError(jwtIssuer ? 'jwtIssuer' : 'jwtAudience', 'needs jwtSecret or jwksUrl');
  }
  return identify && byOwner(identify);
}

/** Puts the verified user in place of whatever the page claimed, in any letter case. */
export function stampUser(message: Record<string, unknown>, user: User | undefined): void {
  for (const [name, value] of Object.entries(message)) {
    if (name.toLowerCase() === 'user') delete message[name];
    if (name.toLowerCase() !== 'attributes' || !isRecord(value)) continue;
    for (const key of Object.keys(value))
      if (key.toLowerCase() === 'requester_id') delete value[key];
    value.requester_id = user?.id;
    if (user?.email) value.userEmail = user.email;
    if (user?.name) value.userFullname = user.name;
  }
  message.user = user && { id: user.id, name: user.name, email: user.email };
}
