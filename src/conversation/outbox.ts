import type { Adapter } from '../model/adapter.js';
import { Fault, type FaultCode } from '../model/fault.js';
import { causeOf } from '../model/json.js';
import type { Outgoing } from '../model/outgoing.js';
import type { Context, Parcel } from './state.js';

/** Tries at a server that answers with errors, before later messages get their turn. */
const TRIES = 8;
/** Finished parcels kept, for a late refusal or a Retry. */
const KEPT = 20;

/** Sends one message at a time, in order, and again only when that is harmless. */
export interface Outbox {
  add(parcel: Omit<Parcel, 'stage'>): Outgoing;
  /** Queues the parcels that match again, and tells whether there were any. */
  requeue(matches: (parcel: Parcel) => boolean): boolean;
  settle(id: string, fault?: FaultCode, stage?: Parcel['stage']): void;
  /** Tries now, unless the server has asked for a pause. */
  nudge(): void;
  close(): void;
}

export function asFault(error: unknown): Fault {
  // By shape, since a lazy chunk or the owner's own adapter may have another `Fault` class.
  return (error as Partial<Fault> | undefined)?.options
    ? (error as Fault)
    : new Fault('server', causeOf(error));
}

/** The outbox is one record, so a file kept inside it would be written again with each message. */
const holdsBytes = ({ utterance }: Parcel): boolean =>
  utterance.kind === 'file' && utterance.file.url.startsWith('data:');

export function createOutbox(
  context: Context,
  adapter: () => Adapter | undefined,
  onFailure: () => void,
): Outbox {
  const { deps, view, books, log } = context;
  const retry = context.timer();
  let busy = false;
  let failures = 0;
  let refusals = 0;
  let notBefore = 0;
  let nudges = 0;
  /** Marked as flying, though it has not left yet. */
  let boarding: string | undefined;

  const find = (id: string): Parcel | undefined => books.outbox.find((each) => each.id === id);

  const address = ({ id, utterance, page }: Omit<Parcel, 'stage'>): Outgoing => ({
    id,
    utterance,
    page,
    conversationId: view.conversationId,
    visitor: view.visitor,
  });

  function move(id: string, stage: Parcel['stage']): void {
    const oldest = books.outbox.length - KEPT;
    books.outbox = books.outbox
      .map((each) => (each.id === id ? { ...each, stage } : each))
      .filter((each, at) => each.stage !== 'sent' || (at >= oldest && !holdsBytes(each)));
  }

  function settle(id: string, fault?: FaultCode, stage: Parcel['stage'] = 'refused'): void {
    if (fault && find(id)?.utterance.hidden) view.fault = fault;
    if (fault) onFailure();
    move(id, fault ? stage : 'sent');
    log.patch(id, { status: fault ? 'failed' : 'sent', fault });
  }

  function fail(id: string, fault: Fault, nudged: boolean): void {
    const { code, options } = fault;
    const unanswered = code === 'unreachable' || code === 'timeout';
    const again = options.resend && (unanswered || ++refusals < TRIES);
    // An adapter that is still connecting has said so, and reports its own trouble.
    if (!again || (!failures && view.connection === 'online'))
      context.emit({ type: 'fault', fault });
    notBefore = deps.now() + Math.min(options.retryAfterMs ?? 0, 300_000);
    if (again) {
      move(id, 'queued');
      onFailure();
      failures++;
      // The connection may have come up just as this attempt failed for the lack of one.
      retry(nudged && failures < 2 ? 0 : deps.backOff(failures), nudge);
    } else {
      failures = refusals = 0;
      settle(id, code, unanswered ? 'doubtful' : 'refused');
    }
  }

  async function pump(): Promise<void> {
    const parcel = books.outbox.find(({ stage }) => stage === 'queued');
    const link = adapter();
    if (busy || !parcel || !link || context.closed) return;
    if (notBefore > deps.now()) return retry(notBefore - deps.now(), nudge);
    const { id } = parcel;
    busy = true;
    retry();
    // Storage both records the attempt and proves that no other tab has taken over.
    move((boarding = id), 'flying');
    if (!(await context.save()) || context.closed) return;
    boarding = undefined;
    if (books.outbox.find(({ stage }) => /queued|flying/.test(stage))?.id !== id) {
      // An earlier message was queued again meanwhile, and goes first.
      if (find(id)?.stage === 'flying') move(id, 'queued');
      busy = false;
      return pump();
    }
    const before = nudges;
    let fault: Fault | undefined;
    try {
      await link.send(address(parcel));
    } catch (error) {
      fault = asFault(error);
    }
    if (context.closed) return;
    busy = false;
    // A receipt may have settled it meanwhile.
    if (fault && find(id)?.stage === 'flying') fail(id, fault, nudges > before);
    else {
      failures = refusals = 0;
      if (find(id)?.stage === 'flying') settle(id);
    }
    context.changed();
    if (!failures) void pump();
  }

  function nudge(): void {
    void pump();
  }

  return {
    settle,
    close() {
      if (boarding) move(boarding, 'queued');
    },
    nudge() {
      nudges++;
      nudge();
    },
    add(parcel) {
      books.outbox = [...books.outbox, { ...parcel, stage: 'queued' }];
      nudge();
      return address(parcel);
    },
    requeue(matches) {
      const parcels = books.outbox.filter(matches);
      for (const { id, utterance } of parcels) {
        move(id, 'queued');
        log.patch(id, { status: 'sending', fault: undefined });
        if (utterance.hidden) view.fault = undefined;
      }
      if (parcels.length) nudge();
      return parcels.length > 0;
    },
  };
}
