// Deletions that the server has not confirmed. They outlast their adapter, and their page too.
import type { AdapterSettings } from '../model/adapter.js';
import { attempt } from '../model/attempt.js';
import { backOff } from '../model/back-off.js';
import { Fault } from '../model/fault.js';
import { isOffline } from '../model/is-offline.js';
import { causeOf, isRecord, parseJson } from '../model/json.js';
import { hasToken } from './http-calls.js';
import { request } from './request.js';
import { frameFault } from './status.js';
import type { GreetedWire } from './wire-types.js';

const ANSWER_MS = 15_000;
/** After this many tries in a row, a deletion waits for the next connection. */
const TRIES = 8;
/** A deletion that is older says so. */
const LATE_MS = 30_000;
/** A deletion that is still refused after this long is given up. */
const KEEP_MS = 30 * 86_400_000;

/** When each was made, by its key in Web Storage, which may be blocked or switched off. */
const inMemory = new Map<string, number>();
const underWay = new Set<string>();

const prefixOf = ({ endpoint }: AdapterSettings): string =>
  `tessera:1:deleting:${encodeURIComponent(endpoint)}:`;

function areaOf(settings: AdapterSettings): Storage | undefined {
  const storage = settings.option('storage')?.toLowerCase() ?? 'local';
  return attempt(() =>
    storage === 'local' ? localStorage : storage === 'session' ? sessionStorage : undefined,
  );
}

interface DeleteFrame {
  readonly control: 'delete';
  readonly conversationId: string;
  /** Seconds since the visitor asked, so that what they wrote later on another device can stay. */
  readonly age?: number;
}

/** On a socket of its own. Frames are handled in order, so a `pong` confirms the one before it. */
async function deleteOverSocket(wire: GreetedWire, deletion: DeleteFrame): Promise<void> {
  const token = await wire.settings.token();
  const url = new URL('', wire.settings.endpoint.replace(/^http/, 'ws'));
  url.searchParams.set('conversationId', deletion.conversationId);
  const socket = new WebSocket(url);
  let timer: ReturnType<typeof setTimeout> | undefined;
  await new Promise<void>((resolve, reject) => {
    const fail = (): void => reject(new Fault('unreachable', 'No answer', { resend: true }));
    timer = setTimeout(fail, ANSWER_MS);
    socket.onerror = fail;
    socket.onclose = ({ wasClean }) => (wasClean && !wire.hello?.ping ? resolve() : fail());
    socket.onopen = () => {
      socket.send(JSON.stringify({ ...deletion, token }));
      if (wire.hello?.ping) socket.send('{"control":"ping"}');
      else socket.close();
    };
    socket.onmessage = ({ data }) => {
      const frame = parseJson(String(data));
      if (isRecord(frame) && frame.control === 'pong') resolve();
      if (isRecord(frame) && frame.control === 'error') reject(frameFault(frame, true));
    };
  }).finally(() => {
    clearTimeout(timer);
    socket.close();
  });
}

async function deleteOverHttp({ settings }: GreetedWire, deletion: DeleteFrame): Promise<void> {
  const headers = new Headers({ 'content-type': 'application/json' });
  for (const [name, value] of Object.entries(await settings.headers())) headers.set(name, value);
  const response = await request(settings.endpoint, {
    method: 'POST',
    headers,
    body: JSON.stringify(deletion),
    credentials: settings.option('credentials') === 'include' ? 'include' : undefined,
    keepalive: true,
    exact: true,
    timeoutMs: ANSWER_MS,
  });
  await response.body?.cancel();
}

/** Resolves to the fault, if the server has not confirmed it. */
const tryDeletion = (wire: GreetedWire, deletion: DeleteFrame): Promise<Fault | void> =>
  (wire.overSocket ? deleteOverSocket : deleteOverHttp)(wire, deletion).catch(
    // Anything else was thrown by the page's token or headers.
    (error) => (error instanceof Fault ? error : new Fault('denied', causeOf(error))),
  );

async function send(wire: GreetedWire, key: string, madeAt: number, tries = 1): Promise<void> {
  const { settings } = wire;
  if (underWay.has(key)) return;
  underWay.add(key);
  const conversationId = key.slice(prefixOf(settings).length);
  const ageMs = Date.now() - madeAt;
  const age = ageMs < LATE_MS ? undefined : Math.floor(ageMs / 1000);
  const fault =
    ageMs < KEEP_MS && (await tryDeletion(wire, { control: 'delete', conversationId, age }));
  // It waits for its user to sign in again, unless it was a guest who just asked for it.
  const isFirstTry = tries === 1 && conversationId === wire.host.conversationId;
  const awaitsUser =
    fault &&
    fault.code === 'denied' &&
    (!isFirstTry || (await settings.headers().then(hasToken, () => true)));
  underWay.delete(key);
  if (awaitsUser) return;
  if (!fault || !fault.options.resend) {
    inMemory.delete(key);
    attempt(() => areaOf(settings)?.removeItem(key));
  } else if (inMemory.has(key)) {
    const again = (): unknown => inMemory.has(key) && send(wire, key, madeAt, tries + 1);
    if (isOffline()) addEventListener('online', again, { once: true });
    else if (tries < TRIES) setTimeout(again, backOff(tries));
  }
}

/** Tries each deletion that waits for this endpoint. */
export function sendDeletions(wire: GreetedWire): void {
  if (!wire.hello?.delete) return;
  const stored = attempt(() => Object.entries<string>(areaOf(wire.settings) ?? {})) ?? [];
  for (const [key, madeAt] of [...stored, ...inMemory]) {
    if (key.startsWith(prefixOf(wire.settings))) void send(wire, key, Number(madeAt));
  }
}

/** Asks the server to delete the wire's conversation: now, and at each connection until it has. */
export function deleteConversation(wire: GreetedWire): void {
  const key = prefixOf(wire.settings) + wire.host.conversationId;
  inMemory.set(key, Date.now());
  attempt(() => areaOf(wire.settings)?.setItem(key, String(Date.now())));
  sendDeletions(wire);
}
