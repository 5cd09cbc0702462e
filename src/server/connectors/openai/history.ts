import type { Round } from '../../../dialects/openai/tools.js';
import { askedBy, Branches, type Attempt, type Revision } from '../../history/branches.js';

/** A round of calls to the page's tools. */
export type CallRound = Round & {
  /** By the call's place in the round, once the page has answered. */
  results?: string[];
  /** The id of the message that brought the results. */
  answeredBy?: string;
};

/** One question and its answer, as the conversation keeps them. */
export type Exchange = Attempt & {
  question: string;
  file?: { readonly url: string; readonly name: string };
  rounds?: CallRound[];
  /** What follows the last round. Empty when the visitor stopped it before its first word. */
  answer: string;
  /** The model gave no answer. The question is not kept, since it might make later calls fail too. */
  failed?: boolean;
};

/** These two bound what is stored but never sent to the model, and so is not in `historyChars`. */
const mostExchanges = 1000;
const mostIdChars = 100_000;
/** The versions that are not on show may be this many times as long as what is sent. */
const otherVersionsShare = 4;

const charsIn = ({ question, answer, file, rounds }: Exchange): number =>
  question.length +
  answer.length +
  (file ? file.url.length + file.name.length : 0) +
  (rounds ? JSON.stringify(rounds).length : 0);

const idCharsIn = ({ id, first, parent }: Exchange): number =>
  id.length + first.length + (parent?.length ?? 0);

/** Never ends on half a character, which some providers refuse. */
const cut = (text: string, chars: number): string => text.slice(0, chars).replace(/\p{Cs}$/u, '');

/** Keeps the start of the question and of the answer. Each gets half the room if both need it. */
function shortened(exchange: Exchange, mostChars: number): Exchange {
  const bare = { ...exchange, question: '', answer: '', rounds: undefined };
  if (charsIn(bare) > mostChars / 2) bare.file = undefined;
  const room = mostChars - charsIn(bare);
  const question = cut(exchange.question, Math.max(room / 2, room - exchange.answer.length));
  return { ...bare, question, answer: cut(exchange.answer, room - question.length) };
}

/** The newest exchanges that fit. */
function trimmed(exchanges: readonly Exchange[], mostChars: number): Exchange[] {
  let chars = 0;
  let idChars = 0;
  const tooOld = exchanges.findLastIndex(
    (exchange) =>
      (chars += charsIn(exchange)) > mostChars || (idChars += idCharsIn(exchange)) > mostIdChars,
  );
  return exchanges.slice(tooOld + 1).slice(-mostExchanges);
}

/** What the model is told of a conversation, with the versions that the visitor may go back to. */
export class History extends Branches<Exchange> {
  /** Version 0.1 stored one path, without `first` and `parent`. */
  constructor(stored: unknown) {
    const list = structuredClone(stored ?? []) as (Partial<Attempt> & Exchange)[];
    super(
      list.map((exchange, at) =>
        Object.assign({ first: exchange.id, parent: list[at - 1]?.id ?? null }, exchange),
      ),
    );
  }

  /** The exchanges that the model sees before this one. */
  before(exchange: Exchange | undefined): Exchange[] {
    const path = this.path();
    const end = exchange ? path.indexOf(exchange) : path.length;
    return path.slice(0, Math.max(end, 0)).filter(({ failed }) => !failed);
  }

  /** Goes to where a question is asked. Returns the exchange whose place its answer is to take. */
  prepareFor(id: string, { repeats, edits }: Revision): Exchange | undefined {
    // The same message comes again after a crash.
    const old = this.path().find((each) => each.id === id) ?? this.attemptsAt(repeats).at(-1);
    if (old && (!old.failed || old.id === id)) return old;
    const hasLostOlder = this.path()[0]?.parent;
    // A question that is too old to be kept has nothing before it either.
    if (edits && !repeats && !this.rewind(edits) && hasLostOlder) this.head = null;
    return undefined;
  }

  /**
   * Goes to the version that ends with this message. If that is no longer kept, the history starts
   * empty, so that the model does not answer from a version that the visitor cannot see.
   */
  show(messageId: string): void {
    const id = askedBy(messageId);
    const shown = [...this.all.values()].find(
      (each) => each.id === id || each.rounds?.some(({ answeredBy }) => answeredBy === id),
    );
    if (shown) this.head = shown.id;
    else
      this.all.set((this.head = id), {
        id,
        first: id,
        parent: null,
        question: '',
        answer: '',
        failed: true,
      });
  }

  /** What to store. The head comes last. If it is too long it is cut, unless it waits for the page. */
  toStored(mostChars: number): Exchange[] {
    const path = this.path();
    const head = path.at(-1);
    const kept = trimmed(path, mostChars);
    if (head && !kept.length) {
      if (head.rounds && !head.answer) kept.push(head);
      else if (mostChars) kept.push(shortened(head, mostChars));
    }
    const onPath = new Set(path);
    const others = [...this.all.values()].filter((exchange) => !onPath.has(exchange));
    return kept.length ? [...trimmed(others, otherVersionsShare * mostChars), ...kept] : [];
  }
}
