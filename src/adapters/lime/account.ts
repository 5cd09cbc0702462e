import type { AdapterHost, AdapterSettings } from '../../model/adapter.js';
import { randomId } from '../../model/id.js';
import type { JsonObject } from '../../model/json.js';
import type { Outgoing } from '../../model/outgoing.js';
import type { LimeRecord } from './record.js';

/** `blip` is `plain` with the accounts of Blip's own widget, which are made on first use. */
const AUTH_MODES = ['guest', 'plain', 'external', 'blip'] as const;

/** The owner's settings. */
export interface LimeOptions {
  readonly bot: string;
  readonly domain: string;
  readonly auth: (typeof AUTH_MODES)[number];
}

export interface Credentials {
  readonly identity: string;
  readonly scheme: 'guest' | 'plain' | 'external';
  readonly authentication: JsonObject;
}

/** Throws when the settings cannot work, naming the attribute. */
export function readOptions(settings: AdapterSettings): LimeOptions {
  const bot = settings.option('bot')?.trim();
  const wanted = settings.option('auth')?.trim().toLowerCase() || 'guest';
  const auth = AUTH_MODES.find((mode) => mode === wanted);
  if (!settings.endpoint) throw new Error('the lime adapter needs an endpoint');
  if (!bot) throw new Error('the lime adapter needs the attribute bot');
  if (!auth) throw new Error(`auth is "${wanted}", but must be guest, plain, external or blip`);
  const domain = settings.option('domain')?.trim() || '0mn.io';
  return { bot: identityOf(bot.includes('@') ? bot : `${bot}@msging.net`), domain, auth };
}

/** An address is `name@domain/instance`. Letter case and the instance do not count. */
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

/** Blip's widget keeps one account for each visitor and bot. */
function blipIdentity(name: string, { bot, domain }: LimeOptions): string {
  return `${encodeURIComponent(`${name}.${bot.split('@', 1).join()}`)}@${domain}`;
}

function storedGuest(record: LimeRecord): { guest: string; password: string } {
  const { guest = uuid(), password = randomId() } = record.value;
  record.update({ guest, password });
  return { guest, password };
}

export function guestSession(record: LimeRecord, { domain }: LimeOptions): Credentials {
  return {
    identity: `${storedGuest(record).guest}@${domain}`,
    scheme: 'guest',
    authentication: {},
  };
}

/** The account that makes a guest the same person in every later session. */
export function guestAccount(record: LimeRecord, options: LimeOptions): Credentials {
  const { guest, password } = storedGuest(record);
  const authentication = { password: base64(password) };
  return { identity: blipIdentity(guest, options), scheme: 'plain', authentication };
}

/** The credentials of a signed-in visitor, or the name of the setting that is missing. */
export async function visitorAccount(
  host: AdapterHost,
  settings: AdapterSettings,
  options: LimeOptions,
): Promise<Credentials | string> {
  const { auth, domain } = options;
  const named = settings.option('identity')?.trim();
  const visitorId = host.visitor().id ?? '';
  const issuer = settings.option('issuer');
  const token = await settings.token();
  if (!named && !visitorId) return 'an identity';
  if (!token) return 'a token';
  const name = named || encodeURIComponent(visitorId);
  const address = name.includes('@') ? name : `${name}@${domain}`;
  if (auth === 'external') {
    const authentication = { token: base64(token), issuer };
    return issuer ? { identity: address, scheme: 'external', authentication } : 'an issuer';
  }
  const identity = auth === 'blip' ? blipIdentity(named || visitorId, options) : address;
  return { identity, scheme: 'plain', authentication: { password: base64(token) } };
}

/** What the owner knows of the visitor, in the account's fields, where Blip's bots look for it. */
export function accountProfile({ visitor, utterance }: Outgoing): JsonObject {
  const values = { ...visitor.data, ...(utterance.kind === 'start' && utterance.values) };
  const extras = Object.entries(values).map(
    ([key, value]) => [key, typeof value === 'string' ? value : JSON.stringify(value)] as const,
  );
  return {
    fullName: visitor.name,
    email: visitor.email,
    extras: extras.length ? Object.fromEntries(extras) : undefined,
  };
}
