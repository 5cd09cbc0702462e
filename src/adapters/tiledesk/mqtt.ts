import { mqtt_pkt_ctx, type Packet } from 'u8-mqtt-packet/esm/codec_bind.js';
import { mqtt_opts_v4 } from 'u8-mqtt-packet/esm/codec_v4_client.js';
import { Fault, type FaultCode } from '../../model/fault.js';
import { causeOf } from '../../model/json.js';
import { placeOf } from '../status.js';
import { packetSplitter } from './mqtt-framing.js';

const ANSWER_MS = 15_000;
/** Under the minute after which proxies commonly cut a silent socket. */
const PING_MS = 25_000;
/** Leaves room for a background tab, whose timers run late. */
const KEEPALIVE_SECONDS = 60;
const BAD_CREDENTIALS = 4;
const NOT_AUTHORIZED = 5;
const SUBSCRIPTION_REFUSED = 0x80;

const codec = mqtt_pkt_ctx(4, mqtt_opts_v4);

export interface MqttOptions {
  readonly url: string;
  readonly clientId: string;
  readonly username: string;
  readonly password: string;
  /** What the broker publishes when the connection ends. */
  readonly will: { readonly topic: string; readonly payload: string };
  onMessage(topic: string, payload: Uint8Array): void;
  /** Called once, whichever side ends the connection. */
  onClose(): void;
}

/** A packet's id, or the type of an answer that has none. */
type AnswerKey = number | 'connack' | 'pingresp';

/**
 * One MQTT 3.1.1 connection over WebSocket. It does not reconnect. When it ends, or the broker is
 * late with an answer, every pending promise rejects with a `Fault`.
 */
export class MqttClient {
  readonly connected: Promise<void>;
  readonly #socket: WebSocket;
  readonly #pending = new Map<AnswerKey, (fault?: Fault) => void>();
  #lastId = 0;
  #pingTimer?: ReturnType<typeof setTimeout>;
  #endedBy?: Fault;

  constructor(private readonly options: MqttOptions) {
    const { url, clientId, username, password, will } = options;
    const split = packetSplitter((firstByte, body) =>
      this.#handle(codec.decode_pkt(firstByte, body)),
    );
    const socket = (this.#socket = new WebSocket(url, 'mqtt'));
    socket.binaryType = 'arraybuffer';
    socket.onerror = () => undefined;
    socket.onclose = ({ code }) => this.close(`the MQTT connection closed (close code ${code})`);
    socket.onopen = () =>
      this.#write('connect', {
        client_id: clientId,
        username,
        password,
        keep_alive: KEEPALIVE_SECONDS,
        flags: { clean_start: true },
        will: { ...will, qos: 1 },
      });
    socket.onmessage = ({ data }: MessageEvent<ArrayBuffer | string>) => {
      try {
        if (typeof data === 'string') throw new Error('a frame is text');
        split(new Uint8Array(data));
      } catch (error) {
        this.close(`the answer is not MQTT (${causeOf(error)})`, 'server');
      }
    };
    this.connected = this.#answerTo('connack');
  }

  subscribe(filter: string): Promise<void> {
    return this.#request('subscribe', { topics: [filter] });
  }

  /** Resolves once the broker has the message. */
  publish(topic: string, payload: string): Promise<void> {
    return this.#request('publish', { topic, payload, qos: 1 });
  }

  /** Publishes with no acknowledgement. */
  notify(topic: string, payload: string): void {
    this.#write('publish', { topic, payload });
  }

  /** Sends no DISCONNECT, so that the broker publishes the will. */
  close(cause = 'the connection was given up', code: FaultCode = 'unreachable'): void {
    if (this.#endedBy) return;
    this.#endedBy = new Fault(code, `${placeOf(this.options.url)}: ${cause}`);
    clearTimeout(this.#pingTimer);
    this.#socket.onopen = this.#socket.onmessage = this.#socket.onclose = null;
    this.#socket.close();
    for (const settle of this.#pending.values()) settle(this.#endedBy);
    this.options.onClose();
  }

  #write(...packet: Parameters<typeof codec.encode_pkt>): void {
    if (!this.#endedBy) this.#socket.send(codec.encode_pkt(...packet));
  }

  #request(type: 'subscribe' | 'publish', fields: object): Promise<void> {
    this.#lastId = (this.#lastId % 0xffff) + 1;
    this.#write(type, { ...fields, pkt_id: this.#lastId });
    return this.#answerTo(this.#lastId);
  }

  #answerTo(key: AnswerKey): Promise<void> {
    if (this.#endedBy) return Promise.reject(this.#endedBy);
    return new Promise((resolve, reject) => {
      const timer = setTimeout(() => this.close(`no answer in ${ANSWER_MS / 1000} s`), ANSWER_MS);
      this.#pending.set(key, (fault) => {
        clearTimeout(timer);
        this.#pending.delete(key);
        if (fault) reject(fault);
        else resolve();
      });
    });
  }

  #pingLater(): void {
    clearTimeout(this.#pingTimer);
    this.#pingTimer = setTimeout(() => {
      this.#write('pingreq', {});
      // A missing answer closes the connection, which is all that has to happen.
      this.#answerTo('pingresp').catch(() => undefined);
    }, PING_MS);
  }

  #handle(packet: Packet | undefined): void {
    if (this.#endedBy) return;
    switch (packet?.type) {
      case 'publish':
        return this.options.onMessage(packet.topic, packet.payload);
      case 'connack': {
        const reason = Number(packet.reason);
        const code = [BAD_CREDENTIALS, NOT_AUTHORIZED].includes(reason) ? 'denied' : 'unreachable';
        if (reason !== 0) return this.close(`the broker refused with MQTT code ${reason}`, code);
        this.#pingLater();
        return this.#pending.get(packet.type)?.();
      }
      case 'pingresp':
        this.#pingLater();
        return this.#pending.get(packet.type)?.();
      case 'suback':
        return Number(packet.answers[0]) === SUBSCRIPTION_REFUSED
          ? this.close('the broker refused the subscription', 'denied')
          : this.#pending.get(packet.pkt_id)?.();
      case 'puback':
        return this.#pending.get(packet.pkt_id)?.();
    }
  }
}
