import type { ListedConversation } from '../../model/adapter.js';
import { isRecord, type Json } from '../../model/json.js';
import type { ListRecords } from '../storage/list-records.js';
import type { Marks } from './rows.js';
import { isSummary, toLine, type Summary } from './summary.js';

export const SUMMARY = 'summary:';

/** As many as the relay lists. */
const MOST_LISTED = 500;

const isListed = (value: unknown): value is ListedConversation =>
  isRecord(value) && typeof value.id === 'string' && Number.isFinite(value.time);

/** The list's records by their meaning. A damaged one reads as missing. */
export class Catalogue implements Marks {
  constructor(private readonly records: ListRecords) {}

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
