import type { RelayContext } from '../context.js';
import { Refusal } from '../requests.js';
import { checkRunning } from './access.js';

/** A socket, an event stream or a waiting poll. */
export interface Client {
  send(frame: string): void;
  /** Only on a socket: over HTTP the response to a message acknowledges it. */
  acknowledge?(id: string): void;
  /** Ends it, so that the widget connects again and resumes. */
  end(): void;
}

const clientsPerAddress = 200;

/** The open connections of one instance. */
export class Clients {
  private readonly open = new Set<Client>();
  private readonly perAddress = new Map<string, number>();

  constructor(private readonly context: RelayContext) {}

  /** Counts the client as open, until the returned function is called. */
  register(client: Client, address: string | undefined): () => void {
    const { settings, log, metrics } = this.context;
    checkRunning(this.context);
    const here = (address && this.perAddress.get(address)) || 0;
    if (this.open.size >= settings.connections || here >= clientsPerAddress) {
      const hint =
        here < clientsPerAddress
          ? undefined
          : `One address has ${here} connections. If it is a proxy's, raise proxies by one.`;
      log.warn('connection-refused', { open: this.open.size, hint });
      throw new Refusal(503, 'Too many open connections.', {
        reason: 'connections',
        retryAfterMs: 5000,
      });
    }
    metrics.connections = this.open.add(client).size;
    if (address) this.perAddress.set(address, here + 1);
    return () => {
      if (!this.open.delete(client)) return;
      metrics.connections = this.open.size;
      if (!address) return;
      const left = (this.perAddress.get(address) ?? 1) - 1;
      if (left) this.perAddress.set(address, left);
      else this.perAddress.delete(address);
    };
  }

  /** Whether a client with this much unread must go. It loses nothing: it can resume. */
  isTooSlow(unreadBytes: number): boolean {
    if (unreadBytes <= this.context.settings.readerBytes) return false;
    this.context.log.warn('slow-reader', { unreadBytes });
    return true;
  }

  endAll(): void {
    for (const client of this.open) client.end();
  }
}
