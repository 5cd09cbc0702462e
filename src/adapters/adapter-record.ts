import type { AdapterHost } from '../model/adapter.js';
import { isRecord, type JsonObject } from '../model/json.js';

const FORMAT = 1;

/** What an adapter stores with the conversation. A record in another format reads as empty. */
export class AdapterRecord<Fields extends JsonObject> {
  constructor(private readonly host: AdapterHost) {}

  get value(): Partial<Fields> {
    const stored = this.host.recall();
    return isRecord(stored) && stored.format === FORMAT ? (stored as Partial<Fields>) : {};
  }

  update(changes: Partial<Fields>): void {
    this.replace({ ...this.value, ...changes });
  }

  replace(value: Partial<Fields>): void {
    this.host.remember(this.stored(value));
  }

  /** The fields as they are stored. */
  stored(value: Partial<Fields>): JsonObject {
    return { ...value, format: FORMAT };
  }
}
