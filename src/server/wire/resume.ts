import { historyPage } from '../history/pages.js';
import { isFinal, type Entry, type Log, type Store } from '../store/store.js';
import type { Caller } from './access.js';
import type { Client } from './clients.js';
import { isOn, readId, type Frame } from './frames.js';
import { replayAfter } from './replay.js';

/** The ids that one resume may ask about. */
const mostSent = 100;
/** A poll waits this long for news, which is less than any proxy's usual time-out. */
const pollMs = 25_000;
/** While a stream is open, each poll brings all of it, so its deltas wait this long. */
const streamPollMs = 700;
const longestTimerMs = 2 ** 31 - 1;

/** A resume that was admitted. */
export interface Resume {
  readonly caller: Caller;
  readonly after: unknown;
  /** The `switch` frame, when the user has another conversation to go on with. */
  readonly switchFrame?: string;
  /** What to say in `resumed`. A widget that did not ask gets no such frame. */
  readonly report?: {
    readonly lost?: true;
    readonly deleted?: true;
    readonly missing?: string[];
    readonly history: boolean;
  };
}

export async function reportOn(
  store: Store,
  caller: Caller,
  frame: Frame,
  exists: boolean,
): Promise<Resume['report']> {
  if (!Array.isArray(frame.sent)) return undefined;
  const sent = frame.sent.slice(-mostSent).flatMap((id) => readId(id) ?? []);
  const missing = await store.missing(caller.conversationId, sent);
  const deleted = (!exists && (await store.wasRemoved(caller.conversationId))) || undefined;
  return {
    lost: !exists && (sent.length > 0 || !!frame.after) ? true : deleted,
    deleted,
    missing: missing.length ? missing : undefined,
    history: isOn(frame.history) && !frame.after && !!caller.user && exists,
  };
}

/** A guest gets no copies of visitors' messages. */
const isFor = ({ user }: Caller, { part }: Entry): boolean => part !== 'visitor' || !!user;

/** The frames that open the answer to a resume, and the entries to replay after them. */
function answerOf({ caller, after, switchFrame, report }: Resume, log: Log): [string[], Entry[]] {
  const frames = switchFrame ? [switchFrame] : [];
  const cursor = report?.history ? log.entries.findLast(isFinal)?.id : after;
  if (report?.history) frames.push(`{"control":"resumed","history":${historyPage(log)}}`);
  else if (report) {
    const found = log.entries.some((entry) => entry.id === after && isFinal(entry));
    const gap = (log.dropped !== undefined && log.dropped !== after && !found) || undefined;
    const { lost, deleted, missing } = report;
    frames.push(JSON.stringify({ control: 'resumed', lost, deleted, missing, gap }));
  }
  return [
    frames,
    replayAfter(log.entries, cursor, Date.now()).filter((entry) => isFor(caller, entry)),
  ];
}

/** Sends what the caller has missed, and then all that comes. Returns the way to stop. */
export function feed(store: Store, resume: Resume, client: Client): () => void {
  const { caller } = resume;
  const send = (entry: Entry): void => {
    if (!isFor(caller, entry)) return;
    // Acknowledge the message again first. A widget that missed the ack would read the failure as
    // a refusal and resend the same id, which the relay ignores as a repeat.
    if (entry.part === 'failure') client.acknowledge?.(entry.id);
    client.send(entry.frame);
  };
  const expires = caller.user?.claims?.exp;
  const expiry =
    typeof expires === 'number'
      ? setTimeout(
          () => client.end(),
          Math.min(expires * 1000 - Date.now(), longestTimerMs),
        ).unref()
      : undefined;
  const unsubscribe = store.subscribe(caller.conversationId, {
    log(log) {
      const [frames, entries] = answerOf(resume, log);
      for (const frame of frames) client.send(frame);
      entries.forEach(send);
    },
    entry: send,
    claimed(user) {
      if (user !== caller.user?.id) client.end();
    },
    removed() {
      if (resume.report) client.send('{"control":"resumed","lost":true,"deleted":true}');
    },
    lost: () => client.end(),
  });
  return () => {
    clearTimeout(expiry);
    unsubscribe();
  };
}

function firstOpenStream(entries: readonly Entry[]): number {
  const ended = new Set(entries.filter(isFinal).map(({ id }) => id));
  return entries.findIndex(({ part, id }) => part === 'delta' && !ended.has(id));
}

/**
 * The answer to a POSTed resume. A widget that asks for no report may have an event stream too, on
 * which the deltas of an open stream would come a second time, so its answer stops before them.
 */
export async function missedFrames(store: Store, resume: Resume): Promise<string[]> {
  const [frames, entries] = answerOf(resume, await store.read(resume.caller.conversationId));
  const open = resume.report ? -1 : firstOpenStream(entries);
  return [...frames, ...entries.slice(0, open < 0 ? undefined : open).map(({ frame }) => frame)];
}

/** Resolves when there is something new to tell, when the time is up, or when `signal` aborts. */
export async function waitForNews(
  store: Store,
  resume: Resume,
  signal: AbortSignal,
): Promise<void> {
  let timer: NodeJS.Timeout | undefined;
  let unsubscribe: (() => void) | undefined;
  await new Promise<void>((resolve) => {
    const wake = (): void => resolve();
    let isStreaming = false;
    signal.addEventListener('abort', wake);
    unsubscribe = store.subscribe(resume.caller.conversationId, {
      log(log) {
        const [, entries] = answerOf(resume, log);
        const { history, missing, lost } = resume.report ?? {};
        const hasNews = entries.some(isFinal) || history || !!missing || lost;
        isStreaming = firstOpenStream(entries) >= 0;
        const ms = isStreaming ? streamPollMs : hasNews ? 0 : pollMs;
        timer = setTimeout(wake, ms);
      },
      entry(entry) {
        if (isFor(resume.caller, entry) && (!isStreaming || isFinal(entry))) wake();
      },
      claimed: wake,
      removed: wake,
      lost: wake,
    });
  });
  clearTimeout(timer);
  unsubscribe?.();
}
