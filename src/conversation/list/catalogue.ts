import type { ListedConversation } from '../../model/adapter.js';
import { isRecord, type Json } from '../../model/json.js';
import type { Clock } from '../clock.js';
import type { ListRecords } from '../storage/list-records.js';
import { serverIdOf, type Marks, type Row } from './rows.js';
import { FIRST_SLOT, slotFor } from './slots.js';
import { isSummary, toLine, type Summary } from './summary.js';

const SUMMARY = 'summary:';

/** As many as the relay lists. */
const MOST_LISTED = 500;

const isListed = (value: unknown): value is ListedConversation =>
  isRecord(value) && typeof value.id === 'string' && Number.isFinite(value.time);

/** The list's records by their meaning. A damaged one reads as missing. */
export class Catalogue implements Marks {
  constructor(
    private readonly records: ListRecords,
    private readonly clock: Clock,
  ) {}

  /** Reads what is stored. Returns the further slots that are left from before a sign-out. */
  load(): string[] {
    const outdated = this.records.load().filter((name) => name.startsWith(SUMMARY));
    return outdated.flatMap((name) => name.slice(SUMMARY.length) || []);
  }

  /** By slot. */
  get summaries(): Map<string, Summary> {
    const all = this.records.ofKind(SUMMARY);
    return new Map(all.filter((entry): entry is [string, Summary] => isSummary(entry[1])));
  }

  summaryOf(slot: string): Summary | undefined {
    const summary = this.records.get(SUMMARY + slot);
    return isSummary(summary) ? summary : undefined;
  }

  setSummary(slot: string, summary?: Summary): boolean {
    return this.records.set(SUMMARY + slot, summary);
  }

  /** Makes a slot for a conversation, by default a new one, and returns it. */
  add(known: Partial<Summary> = {}): string {
    const { id = this.clock.id() } = known;
    this.setSummary(slotFor(id), {
      time: this.clock.now(),
      unread: 0,
      started: false,
      ...known,
      id,
    });
    return slotFor(id);
  }

  /** Gives a conversation that is only on the server a slot. */
  storeListed({ id, preview, sender, time, ended }: Row): string {
    const { title } = this.listed.find((item) => item.id === id) ?? {};
    this.setDeletedAt(id);
    return this.add({
      id,
      title,
      preview,
      sender,
      time,
      ended,
      fetchedAt: this.clock.now(),
      started: true,
    });
  }

  /** A slot for a new conversation. With `reuse`, one in which only the bot has spoken will do. */
  unusedSlot(reuse: boolean, isGuest: boolean): string {
    const { summaries } = this;
    // The first slot knows nothing of the others, and a server may swap it for a user's older one.
    const mayUseFirst = isGuest && summaries.size === 1 && !this.sharedRecord;
    for (const [slot, summary] of summaries) {
      const { title, started, ended, fetchedAt, unread } = summary;
      const isNamed = (title ?? this.nameOf(serverIdOf(summary))) !== undefined;
      if (isNamed || ended || fetchedAt || unread || this.isDeleted(summary)) continue;
      if (started ? reuse : slot !== FIRST_SLOT || mayUseFirst) return slot;
    }
    return this.add();
  }

  nameOf(serverId: string): string | undefined {
    const name = this.records.get(`name:${serverId}`);
    return typeof name === 'string' ? name : undefined;
  }

  setName(serverId: string, name = ''): void {
    this.records.set(`name:${serverId}`, toLine(name) || undefined);
  }

  deletedAt(serverId: string): number | undefined {
    return Number(this.records.get(`deleted:${serverId}`)) || undefined;
  }

  isDeleted(summary: Summary): boolean {
    return !!this.deletedAt(serverIdOf(summary));
  }

  markDeleted(row: Row): void {
    this.setName(serverIdOf(row));
    // The server's clock may be ahead of this one.
    this.setDeletedAt(serverIdOf(row), Math.max(row.time, this.clock.now()));
  }

  setDeletedAt(serverId: string, time?: number): void {
    this.records.set(`deleted:${serverId}`, time);
    if (time && this.hasServerList) this.setListed(this.listed);
  }

  /** What the server listed last, for whichever tab asked. */
  get listed(): ListedConversation[] {
    return [this.records.get('listed')].flat().filter(isListed);
  }

  get hasServerList(): boolean {
    return this.records.get('listed') !== undefined;
  }

  /** A server that cannot delete still lists a conversation. It comes back when somebody writes in it. */
  setListed(listed: readonly ListedConversation[]): void {
    const kept = listed.filter(({ id, time }) => time > (this.deletedAt(id) ?? -1));
    const short = kept.slice(0, MOST_LISTED).map((item) => ({
      ...item,
      title: item.title && toLine(item.title),
      preview: item.preview && toLine(item.preview),
    }));
    this.records.set('listed', short);
  }

  /** See `Abilities.sharedRecord`. */
  get sharedRecord(): Json | undefined {
    return this.records.get('shared') as Json | undefined;
  }

  setSharedRecord(record: Json): void {
    this.records.set('shared', record);
  }
}
