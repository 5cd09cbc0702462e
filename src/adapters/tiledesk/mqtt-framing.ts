/** The most bytes before a packet's body: one for its type and four for its length. */
const HEADER_BYTES = 5;

/** Where the body of the first packet starts and ends, once its whole header is in `bytes`. */
function bodyRange(bytes: Uint8Array): { start: number; end: number } | undefined {
  let length = 0;
  for (const [at, byte] of bytes.subarray(1, HEADER_BYTES).entries()) {
    length += (byte % 128) * 128 ** at;
    if (byte < 128) return { start: at + 2, end: at + 2 + length };
  }
  if (bytes.length >= HEADER_BYTES) throw new Error('a packet has no valid length');
  return undefined;
}

function concat(chunks: readonly Uint8Array[], size: number): Uint8Array {
  const whole = new Uint8Array(size);
  let at = 0;
  for (const chunk of chunks) {
    whole.set(chunk, at);
    at += chunk.length;
  }
  return whole;
}

/**
 * Finds MQTT packets in WebSocket frames, which may hold several or part of one. The codec has a
 * reader for this, but after a packet that came in pieces it holds back any shorter one.
 */
export function packetSplitter(
  onPacket: (firstByte: number, body: Uint8Array) => void,
): (frame: Uint8Array) => void {
  let chunks: Uint8Array[] = [];
  let size = 0;
  let needed = 0;
  return (frame) => {
    chunks.push(frame);
    size += frame.length;
    if (size < needed) return;
    let bytes = concat(chunks, size);
    let body = bodyRange(bytes);
    while (body && body.end <= bytes.length) {
      onPacket(bytes[0] ?? 0, bytes.subarray(body.start, body.end));
      bytes = bytes.subarray(body.end);
      body = bodyRange(bytes);
    }
    chunks = [bytes];
    size = bytes.length;
    needed = body?.end ?? 0;
  };
}
