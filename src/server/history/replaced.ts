import { Field } from '../../dialects/field.js';
import type { Entry } from '../store/store.js';
import { askedBy, Branches, revisionIn, type Attempt } from './branches.js';

/** `shownAs` is the entry that shows the question, which a hidden repeat leaves to an earlier one. */
type Logged = Attempt & { shownAs?: string; isDropped?: boolean };

/** Follows the log, to tell which of its entries belong to the version that the visitor sees. */
class Replay {
  readonly #branches = new Branches<Logged>();
  /** The attempt that each message began or went on with, by the message's id. */
  readonly #attemptOf = new Map<string, Logged>();
  /** Hidden repeats. Each takes the old reply's place only once its own begins. */
  readonly #waiting = new Set<Logged>();
  readonly #owners = new Map<Entry, Logged | undefined>();

  add(entry: Entry): void {
    if (entry.part === 'visitor') return this.#addMessage(entry);
    const attempt = this.#attemptOf.get(askedBy(entry.id));
    this.#owners.set(entry, attempt);
    const isContent =
      entry.part === 'delta' || entry.part === 'whole' || entry.frame.includes('"toolCalls":');
    if (!attempt || !isContent || !this.#waiting.delete(attempt)) return;
    const old = this.#branches.attemptsAt(attempt.first).at(-1);
    attempt.shownAs = old?.shownAs;
    if (old) this.#branches.replace(old, attempt);
    else this.#branches.append(attempt);
  }

  /** Returns the test for an entry, once all have been added. */
  finish(): (entry: Entry) => boolean {
    const path = new Set(this.#branches.path().filter(({ isDropped }) => !isDropped));
    const questions = new Set([...path].map(({ shownAs }) => shownAs));
    return (entry) => {
      const owner = this.#owners.get(entry);
      return entry.part === 'visitor' ? questions.has(entry.id) : !owner || path.has(owner);
    };
  }

  #addMessage(entry: Entry): void {
    const branches = this.#branches;
    const frame = new Field(JSON.parse(entry.frame));
    const id = frame.get('messageId').text() ?? '';
    const { repeats, edits, shows } = revisionIn(frame);
    if (shows) {
      branches.head = this.#attemptOf.get(askedBy(shows))?.id ?? branches.head;
    } else if (frame.get('continues').present) {
      const head = branches.all.get(branches.head ?? '');
      if (head) this.#attemptOf.set(id, head);
    } else {
      const first = repeats ? (this.#attemptOf.get(repeats)?.first ?? repeats) : id;
      const attempt: Logged = { id, first, parent: null, shownAs: entry.id };
      const isHidden = ['text', 'file', 'location'].every(
        (key) => frame.get(key).value === undefined,
      );
      this.#attemptOf.set(id, attempt);
      if (repeats && isHidden) return void this.#waiting.add(attempt);
      // A failed message that is sent again moves to the end.
      for (const failed of branches.attemptsAt(repeats)) failed.isDropped = true;
      if (edits && !repeats) branches.rewind(edits);
      branches.append(attempt);
    }
  }
}

/** The entries without what Retry, Regenerate, an edit or another version has replaced. */
export function withoutReplaced(entries: readonly Entry[]): readonly Entry[] {
  const revises = ({ part, frame }: Entry): boolean =>
    part === 'visitor' && /"(repeats|edits|shows|continues)":/.test(frame);
  if (!entries.some(revises)) return entries;
  const replay = new Replay();
  for (const entry of entries) replay.add(entry);
  return entries.filter(replay.finish());
}
