// The package has no types. These cover what mqtt.ts uses.

declare module 'u8-mqtt-packet/esm/codec_v4_client.js' {
  export const mqtt_opts_v4: object;
}

declare module 'u8-mqtt-packet/esm/codec_bind.js' {
  /** A reason code, as a `Number` object. */
  type Reason = { valueOf(): number };

  export type Packet =
    | { type: 'connack'; reason?: Reason }
    | { type: 'suback'; pkt_id: number; answers: Reason[] }
    | { type: 'puback'; pkt_id: number }
    | { type: 'publish'; topic: string; payload: Uint8Array }
    | { type: 'pingresp' };

  export function mqtt_pkt_ctx(
    level: 4,
    options: object,
  ): {
    encode_pkt(
      type: 'connect' | 'subscribe' | 'publish' | 'pingreq',
      fields: object,
    ): Uint8Array<ArrayBuffer>;
    decode_pkt(firstByte: number, body: Uint8Array): Packet | undefined;
  };
}
