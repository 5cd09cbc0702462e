import { Field } from '../../dialects/field.js';
import { Fault } from '../../model/fault.js';
import { randomId } from '../../model/id.js';
import { causeOf, parseJson, type JsonObject } from '../../model/json.js';
import { limits } from '../../model/limits.js';
import { placeOf } from '../status.js';
import type { Account } from './account.js';

const ANSWER_MS = 15_000;
/** Under the minute after which proxies commonly cut a silent socket. */
const KEEPALIVE_SECONDS = 25;

export interface Broker {
  /** Resolves once the broker has the message. Rejects when the connection ends first. */
  post(body: JsonObject): Promise<void>;
  /** Publishes under the visitor's own topics, and waits for nothing. */
  tell(topic: string, body: JsonObject): void;
  close(): void;
}

export interface BrokerListeners {
  /** `topic` is the part after the visitor's own prefix. */
  heard(topic: string, payload: Field): void;
  lost(): void;
}

/** One MQTT connection, subscribed to the visitor's topics. It does not reconnect. */
export async function connectBroker(
  { addresses, user, chatToken, request }: Account,
  listeners: BrokerListeners,
  signal: AbortSignal,
): Promise<Broker> {
  const { default: mqtt } = await import('mqtt');
  signal.throwIfAborted();
  const own = `apps/${addresses.app}/users/${user}/`;
  const outgoing = `apps/${addresses.app}/outgoing/users/${user}/messages/${request}/outgoing`;
  const clientId = randomId();
  const presence = `presence/${clientId}`;
  const client = mqtt.connect(addresses.broker, {
    clientId,
    username: 'JWT',
    password: chatToken,
    keepalive: KEEPALIVE_SECONDS,
    reconnectPeriod: 0,
    // The default timer runs in a worker made from a blob, which a strict CSP forbids.
    timerVariant: 'native',
    will: { topic: own + presence, payload: '{"disconnected":true}', qos: 1, retain: false },
  });
  const waiting = new Set<(fault: Fault) => void>();
  let state: 'opening' | 'open' | 'ended' = 'opening';

  function end(cause: string, denied?: boolean): void {
    if (state === 'ended') return;
    const wasOpen = state === 'open';
    state = 'ended';
    signal.removeEventListener('abort', close);
    // Without a goodbye, so that the broker publishes the will.
    client.end(true);
    const fault = new Fault(
      denied ? 'denied' : 'unreachable',
      `${placeOf(addresses.broker)}: ${cause}`,
    );
    for (const fail of waiting) fail(fault);
    if (wasOpen && !signal.aborted) listeners.lost();
  }

  /** The library's promises stay pending for good when the connection ends. */
  function answered(step: Promise<unknown>): Promise<void> {
    return new Promise((resolve, reject) => {
      const timer = setTimeout(end, ANSWER_MS, `no answer in ${ANSWER_MS / 1000} s`);
      const settle = (fault?: Fault): void => {
        clearTimeout(timer);
        waiting.delete(settle);
        if (fault) reject(fault);
        else resolve();
      };
      waiting.add(settle);
      step.then(
        () => settle(),
        (error) => end(causeOf(error)),
      );
    });
  }

  const close = (): void => end('the connection was given up');
  const tell: Broker['tell'] = (topic, body) => {
    if (state === 'open') client.publish(own + topic, JSON.stringify(body));
  };
  signal.addEventListener('abort', close);
  client.on('close', () => end('the MQTT connection closed'));
  client.on('error', (error) =>
    end(error.message, 'code' in error && (error.code === 4 || error.code === 5)),
  );
  client.on('message', (topic, bytes) => {
    if (state === 'ended' || !topic.startsWith(own)) return;
    const json = bytes.length > limits.payloadChars ? undefined : parseJson(bytes.toString());
    listeners.heard(topic.slice(own.length), new Field(json));
  });

  await answered(new Promise((resolve) => client.once('connect', resolve)));
  await answered(client.subscribeAsync(`${own}#`));
  state = 'open';
  tell(presence, { connected: true });
  return {
    tell,
    close,
    post: (body) => answered(client.publishAsync(outgoing, JSON.stringify(body), { qos: 1 })),
  };
}
