import type { JsonObject } from '../model/json.js';
import { isFinal, type Job, type NewEntry, type Store } from './store/store.js';

/** How many payloads of the answer are whole, and which streams are not. */
type Progress = [whole: number, ...open: string[]];

/**
 * Writes the answer to one message, and records how far it got. When the message is answered again
 * after a crash, what the visitor already has is skipped, and a stream that was cut is completed.
 */
export class AnswerRecorder {
  /** The job is no longer this instance's, or part of the answer could not be stored. */
  mustRetry = false;
  /** The visitor was shown a reply that stopped short. */
  cut = false;
  private ended = false;
  private whole: number;
  private toSkip: number;
  private readonly open: Set<string>;
  /** The text so far of each stream that an earlier attempt left open. */
  private readonly resumedStreams: Map<string, string>;
  private writing: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly store: Store,
    private readonly job: Job,
  ) {
    const [whole, ...open] = job.progress ? (JSON.parse(job.progress) as Progress) : [0];
    this.whole = this.toSkip = whole;
    this.open = new Set(open);
    this.resumedStreams = new Map(open.map((id) => [id, '']));
  }

  async write(entry: NewEntry): Promise<void> {
    const { part, id } = entry;
    if (this.mustRetry || (this.ended && this.open.has(id))) {
      if (part === 'delta') throw new Error('The stream was closed.');
    } else if (this.ended) {
      await this.store.append(this.job.conversationId, entry);
    } else if (this.resumedStreams.has(id)) {
      await this.redo(entry);
    } else if (!this.toSkip) {
      await this.record(entry);
    } else if (isFinal(entry)) {
      this.toSkip--;
    }
  }

  /**
   * Closes the streams that are still open, as cut short unless the visitor `stopped` them. What is
   * written afterwards is an ordinary push.
   */
  async end(stopped = false): Promise<void> {
    const open = [...this.open];
    for (const id of this.mustRetry ? [] : open) {
      const frame = JSON.stringify({ id, done: true, error: !stopped || undefined });
      void this.record({ part: 'done', id, time: Date.now(), frame });
    }
    for (const id of open) this.open.add(id);
    this.ended = true;
    await this.writing;
  }

  private async redo(entry: NewEntry): Promise<void> {
    const payload = JSON.parse(entry.frame) as JsonObject;
    const text = `${this.resumedStreams.get(entry.id)}${typeof payload.delta === 'string' ? payload.delta : ''}`;
    if (entry.part === 'delta') return void this.resumedStreams.set(entry.id, text);
    this.resumedStreams.delete(entry.id);
    const whole = payload.error ? payload : { text, ...payload, delta: undefined };
    await this.record({ ...entry, frame: JSON.stringify(whole) });
  }

  private record(entry: NewEntry): Promise<unknown> {
    if (entry.part === 'delta') this.open.add(entry.id);
    if (isFinal(entry)) this.whole++;
    // A whole message under a stream's id ends it too.
    if (entry.part === 'whole') this.open.delete(entry.id);
    if (entry.part === 'done') {
      this.open.delete(entry.id);
      this.cut ||= (JSON.parse(entry.frame) as JsonObject).error === true;
    }
    const progress = JSON.stringify([this.whole, ...this.open]);
    return (this.writing = this.store.append(this.job.conversationId, entry, progress).then(
      (held) => (this.mustRetry ||= !held),
      () => (this.mustRetry = true),
    ));
  }
}
