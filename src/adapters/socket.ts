import type { AdapterHost } from '../model/adapter.js';
import { Fault } from '../model/fault.js';
import { causeOf } from '../model/json.js';
import { createRedial } from './redial.js';
import { placeOf } from './status.js';

const OPEN_MS = 15_000;

export interface SocketOptions {
  readonly url: string;
  readonly protocol?: string;
  /** The socket is open. Report `online` here, or after a handshake. */
  opened(): void;
  /** A frame. Binary ones are read as UTF-8. */
  message(text: string): void;
  /** An open socket was lost. `clean` means that both sides said goodbye. */
  closed(clean: boolean): void;
}

export interface Socket {
  readonly open: boolean;
  /** Resolves once the first attempt to connect is over, whichever way. */
  readonly opening: Promise<void>;
  send(text: string): void;
  /** Gives up on this socket unless a frame arrives within `ms`. Without `ms`, expects nothing. */
  expect(ms?: number): void;
  /** Ends this socket and dials again. `politely` waits for the server to answer the goodbye. */
  drop(politely?: boolean): void;
  close(): void;
}

/**
 * A WebSocket that reconnects with back-off and jitter. It reports `connecting` and `offline` to the
 * host, and the cause of each outage once.
 */
export function openSocket(
  host: Pick<AdapterHost, 'status' | 'report'>,
  options: SocketOptions,
): Socket {
  const life = new AbortController();
  const redial = createRedial(dial, life.signal);
  let socket: WebSocket | undefined;
  let timer: ReturnType<typeof setTimeout> | undefined;
  let open = false;
  let reported = false;
  let attempted: () => void;
  const opening = new Promise<void>((resolve) => (attempted = resolve));

  function expect(ms?: number): void {
    clearTimeout(timer);
    if (ms) timer = setTimeout(lose, ms, `no answer in ${ms / 1000} s`);
  }

  function hangUp(): void {
    attempted();
    expect();
    if (socket) socket.onopen = socket.onmessage = socket.onclose = null;
    socket?.close();
    socket = undefined;
    open = false;
  }

  function lose(cause: string, clean = false): void {
    const wasOpen = open;
    hangUp();
    if (life.signal.aborted) return;
    host.status(wasOpen ? 'connecting' : 'offline');
    if (wasOpen) options.closed(clean);
    else if (!reported) {
      reported = true;
      host.report(new Fault('unreachable', `Cannot connect to ${placeOf(options.url)} (${cause})`));
    }
    redial.later();
  }

  function dial(): void {
    try {
      socket = new WebSocket(options.url, options.protocol);
    } catch (error) {
      return lose(causeOf(error));
    }
    socket.binaryType = 'arraybuffer';
    socket.onerror = () => undefined;
    socket.onclose = ({ code, wasClean }) => lose(`close code ${code}`, wasClean);
    socket.onopen = () => {
      open = true;
      reported = false;
      attempted();
      expect();
      redial.connected();
      options.opened();
    };
    socket.onmessage = ({ data }: MessageEvent<string | ArrayBuffer>) => {
      if (socket?.readyState === 1) expect();
      options.message(typeof data === 'string' ? data : new TextDecoder().decode(data));
    };
    expect(OPEN_MS);
  }

  function drop(politely?: boolean): void {
    if (!socket) return;
    if (!politely) return lose('given up');
    socket.close();
    expect(OPEN_MS);
  }

  // A browser may keep a socket "open" for minutes after its network has gone.
  globalThis.addEventListener?.('offline', () => drop(), { signal: life.signal });
  host.status('connecting');
  dial();
  return {
    get open() {
      return socket?.readyState === 1;
    },
    opening,
    send: (text) => socket?.send(text),
    expect,
    drop,
    close() {
      life.abort();
      hangUp();
    },
  };
}
