import type { IncomingMessage } from 'node:http';
import type { RelayContext } from '../context.js';
import { isListed, isLoopback } from '../origins.js';
import { Refusal } from '../requests.js';

// Where a request comes from: the page's origin, and the visitor's address.

/** Only browsers send an origin, and only they can be made to call on a stranger's behalf. */
export function checkOrigin({ settings, log }: RelayContext, request: IncomingMessage): void {
  const { origin, host } = request.headers;
  if (origin === undefined) return;
  const { origins = [], publicUrl } = settings;
  const url = URL.canParse(origin) ? new URL(origin) : undefined;
  // Any site can point its own name at loopback, and so pass for the relay's host without TLS.
  const rebound =
    url?.protocol === 'http:' &&
    !isLoopback(url.hostname) &&
    isLoopback(request.socket.localAddress ?? '');
  const own =
    (url && url.host === host && !rebound) || (publicUrl && new URL(publicUrl).origin === origin);
  const listed = origins.length
    ? origins.includes('*') || isListed(origin, origins)
    : url && isLoopback(url.hostname);
  if (own || listed) return;
  log.warn('origin-refused', { origin: origin.slice(0, 200) });
  const message = 'This site is not among the origins that the relay allows.';
  throw new Refusal(403, message, { reason: 'origins' });
}

const warned = new WeakSet<RelayContext>();

function warnAboutProxies(context: RelayContext, forwarded: number): void {
  if (warned.has(context)) return;
  warned.add(context);
  const hint =
    `A request came with ${forwarded} in X-Forwarded-For. If that many proxies stand before the relay, ` +
    `set proxies to ${forwarded}, or all visitors share the limits of one address.`;
  context.log.warn('proxies-unset', { hint });
}

/**
 * A peer on this machine is taken for a proxy, and a visitor on it has no address. One IPv6 network
 * counts as one address.
 */
export function addressOf(
  context: RelayContext,
  { socket, headers }: IncomingMessage,
): string | undefined {
  const peer = socket.remoteAddress ?? '::1';
  const forwarded = String(headers['x-forwarded-for'] ?? '').match(/[^\s,]+/g) ?? [];
  const { proxies = isLoopback(peer) ? 1 : 0 } = context.settings;
  if (context.settings.proxies === undefined && forwarded.length > proxies) {
    warnAboutProxies(context, forwarded.length);
  }
  const chain = [...forwarded, peer];
  const address = chain.at(-1 - proxies) ?? chain[0] ?? peer;
  if (isLoopback(address)) return undefined;
  const ipv4 = /^(?:::ffff:)?([\d.]+)(?::\d+)?$/.exec(address)?.[1];
  const [head = '', tail = ''] = address.split('::').map((half) => half.split(':'));
  const zeros = Array<string>(Math.max(0, 8 - head.length - tail.length)).fill('0');
  return ipv4 ?? [...head, ...zeros, ...tail].slice(0, 4).join(':');
}
