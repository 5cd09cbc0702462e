import type { AdapterHost, AdapterSettings } from '../../model/adapter.js';
import { randomId } from '../../model/id.js';
import type { JsonObject } from '../../model/json.js';
import { recall, remember } from './memo.js';

/** Who talks to whom, from the owner's settings. */
export interface Parties {
  readonly bot: string;
  readonly domain: string;
  readonly auth: 'guest' | 'plain' | 'external';
}

export interface Credentials {
  readonly identity: string;
  readonly scheme: Parties['auth'];
  readonly authentication: JsonObject;
}

/** Throws when the settings cannot work, naming the attribute. */
export function partiesOf(settings: AdapterSettings): Parties {
  const bot = settings.option('bot')?.trim();
  const auth = settings.option('auth')?.trim().toLowerCase() || 'guest';
  if (!settings.endpoint) throw new Error('the lime adapter needs an endpoint');
  if (!bot) throw new Error('the lime adapter needs the attribute bot');
  if (auth !== 'guest' && auth !== 'plain' && auth !== 'external') {
    throw new Error(`auth is "${auth}", but must be guest, plain or external`);
  }
  const domain = settings.option('domain')?.trim() || '0mn.io';
  return { bot: identityOf(bot.includes('@') ? bot : `${bot}@msging.net`), domain, auth };
}

/** An address is `name@domain/instance`. Letter case and the instance make no other party. */
export function identityOf(address: string): string {
  return address.replace(/\/.*/s, '').toLowerCase();
}

function base64(text: string): string {
  return btoa(
    Array.from(new TextEncoder().encode(text), (byte) => String.fromCharCode(byte)).join(''),
  );
}

/** Servers take only a UUID as a guest's name. */
function uuid(): string {
  return randomId().replace(/^(.{8})(.{4}).(.{3}).(.{3})/, '$1-$2-4$3-a$4-');
}

/** A guest, and the account that makes it the same person in every later session. */
export function guestOf(
  host: AdapterHost,
  { bot, domain }: Parties,
): { readonly guest: Credentials; readonly account: Credentials } {
  const { guest = uuid(), password = randomId() } = recall(host);
  remember(host, { guest, password });
  return {
    guest: { identity: `${guest}@${domain}`, scheme: 'guest', authentication: {} },
    account: {
      identity: `${guest}.${bot.split('@', 1).join()}@${domain}`,
      scheme: 'plain',
      authentication: { password: base64(password) },
    },
  };
}

/** The credentials of a signed-in visitor, or the name of the setting that is missing. */
export async function memberOf(
  host: AdapterHost,
  settings: AdapterSettings,
  { auth, domain }: Parties,
): Promise<Credentials | string> {
  const name = settings.option('identity')?.trim() || encodeURIComponent(host.visitor().id ?? '');
  const issuer = settings.option('issuer');
  const token = await settings.token();
  if (!name) return 'an identity';
  if (!token) return 'a token';
  if (auth === 'external' && !issuer) return 'an issuer';
  return {
    identity: name.includes('@') ? name : `${name}@${domain}`,
    scheme: auth,
    authentication:
      auth === 'plain' ? { password: base64(token) } : { token: base64(token), issuer },
  };
}
