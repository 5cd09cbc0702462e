import { Counter, Gauge, Histogram, Registry } from 'prom-client';
import type { Logger } from './log.js';
import type { Refusal } from './requests.js';

/** A visitor who keeps hitting a limit must not fill the log too. */
const logEveryMs = 60_000;

/** What the relay counts, in Prometheus's format. */
export class Metrics {
  connections = 0;
  messages = 0;
  private readonly registry = new Registry();
  private readonly registers = [this.registry];
  private readonly loggedAt = new Map<string, number>();

  private readonly open = this.gauge('tessera_connections', 'Open sockets and event streams');
  private readonly storeBytes = this.gauge('tessera_store_bytes', 'Size of the store, with files');
  private readonly accepted = this.counter('tessera_messages_total', "Visitors' messages stored");
  private readonly failures = this.counter('tessera_bot_failures_total', 'Failed answers', 'cause');
  private readonly refusals = this.counter('tessera_refusals_total', 'Refused requests', 'cause');
  private readonly latency = new Histogram({
    name: 'tessera_bot_latency_seconds',
    help: 'From handing a message to the bot to the first part of its answer',
    buckets: [0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, 60],
    registers: this.registers,
  });

  /** Latency is measured only when `exposed`, since it has a cost for each message. */
  constructor(
    private readonly log: Logger,
    private readonly exposed: boolean,
  ) {}

  get contentType(): string {
    return this.registry.contentType;
  }

  botAnswered(ms: number): void {
    if (this.exposed) this.latency.observe(ms / 1000);
  }

  botFailed(cause: string): void {
    this.failures.inc({ cause });
  }

  refused({ reason, status }: Refusal): void {
    this.refusals.inc({ cause: reason });
    if (status !== 429 || Date.now() - (this.loggedAt.get(reason) ?? 0) < logEveryMs) return;
    this.loggedAt.set(reason, Date.now());
    this.log.warn('limit-reached', { limit: reason });
  }

  /** `storeBytes` is unknown while the store is away. */
  report(storeBytes = NaN): Promise<string> {
    this.open.set(this.connections);
    this.storeBytes.set(storeBytes);
    this.accepted.reset();
    this.accepted.inc(this.messages);
    return this.registry.metrics();
  }

  private gauge(name: string, help: string): Gauge {
    return new Gauge({ name, help, registers: this.registers });
  }

  private counter(name: string, help: string, ...labelNames: string[]): Counter {
    return new Counter({ name, help, labelNames, registers: this.registers });
  }
}
