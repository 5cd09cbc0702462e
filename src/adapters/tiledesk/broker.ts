import { Field } from '../../dialects/field.js';
import { randomId } from '../../model/id.js';
import { parseJson, type JsonObject } from '../../model/json.js';
import { limits } from '../../model/limits.js';
import type { Account } from './account.js';
import { MqttClient } from './mqtt.js';

/** The visitor's topics on Tiledesk's MQTT broker. */
export interface Broker {
  /** Resolves once the broker has the message. Rejects when the connection ends first. */
  sendMessage(requestId: string, body: JsonObject): Promise<void>;
  markReceived(requestId: string, messageId: string): void;
  markRead(requestId: string): void;
  close(): void;
}

export interface BrokerListeners {
  /** `topic` is the part after the visitor's own prefix. */
  onPublish(topic: string, payload: Field): void;
  onClose(): void;
}

const RECEIVED = 200;

/** Resolves once subscribed. The connection ends when `signal` aborts. */
export async function connectBroker(
  { addresses, user, chatToken }: Account,
  listeners: BrokerListeners,
  signal: AbortSignal,
): Promise<Broker> {
  signal.throwIfAborted();
  const own = `apps/${addresses.app}/users/${user}/`;
  const outgoing = `apps/${addresses.app}/outgoing/users/${user}/`;
  const clientId = randomId();
  const presence = `presence/${clientId}`;
  const client = new MqttClient({
    url: addresses.broker,
    clientId,
    username: 'JWT',
    password: chatToken,
    will: { topic: own + presence, payload: '{"disconnected":true}' },
    onMessage(topic, bytes) {
      if (!topic.startsWith(own)) return;
      const fits = bytes.length <= limits.payloadChars;
      const json = fits ? parseJson(new TextDecoder().decode(bytes)) : undefined;
      listeners.onPublish(topic.slice(own.length), new Field(json));
    },
    onClose: listeners.onClose,
  });
  const close = (): void => client.close();
  const notify = (topic: string, body: JsonObject): void =>
    client.notify(own + topic, JSON.stringify(body));

  signal.addEventListener('abort', close);
  await client.connected;
  await client.subscribe(`${own}#`);
  notify(presence, { connected: true });
  return {
    sendMessage: (requestId, body) =>
      client.publish(`${outgoing}messages/${requestId}/outgoing`, JSON.stringify(body)),
    markReceived: (requestId, messageId) =>
      notify(`messages/${requestId}/${messageId}/update`, { status: RECEIVED }),
    markRead: (requestId) => notify(`conversations/${requestId}/update`, { is_new: false }),
    close,
  };
}
