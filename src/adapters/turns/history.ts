import type { Attachment, Kept, Question, Turn } from '../../dialects/turns/turn.js';
import type { AdapterHost, AdapterSettings } from '../../model/adapter.js';
import type { Block } from '../../model/blocks.js';
import { isRecord } from '../../model/json.js';
import { limits } from '../../model/limits.js';
import type { Message } from '../../model/message.js';
import type { Outgoing } from '../../model/outgoing.js';

const VERSION = 1;
/** Replies that are kept in the backend's own words. Older ones go back as their text. */
const MOST_STORED = 100;

/** `ids` are the messages that one reply became. */
type StoredReply = Kept & { readonly ids: readonly string[] };

function storedReplies(host: AdapterHost): StoredReply[] {
  const record = host.recall();
  const records: unknown = isRecord(record) && record.version === VERSION && record.replies;
  return Array.isArray(records)
    ? (records as unknown[]).filter(
        (each): each is StoredReply =>
          isRecord(each) && Array.isArray(each.ids) && Array.isArray(each.wire ?? []),
      )
    : [];
}

/** What cannot be written as JSON would make every later request fail. */
function fits(kept: Kept): boolean {
  try {
    return JSON.stringify(kept).length <= limits.payloadChars;
  } catch {
    return false;
  }
}

/** Keeps a reply for later requests, for as long as its messages are in the log. */
export function storeReply(
  host: AdapterHost,
  asked: string,
  ids: readonly string[],
  kept: Kept,
): void {
  if (!fits(kept)) return;
  const present = new Set(host.messages().map(({ id }) => id));
  const older = storedReplies(host)
    .filter((each) => each.ids.some((id) => present.has(id) && id !== asked && !ids.includes(id)))
    .slice(1 - MOST_STORED)
    // Regenerate goes back one reply, and never further.
    .map((each, at, { length }) => (at === length - 1 ? each : { ...each, carry: undefined }));
  // A run that wrote no message may still have changed the state, which then stays with the question.
  const newest = ids.length ? { ids, ...kept } : { ids: [asked], carry: kept.carry };
  host.remember({ version: VERSION, replies: [...older, newest] });
}

/** Stores whether a reply is due. Returns the old value, which is `true` when a page left early. */
export function setAwaiting(host: AdapterHost, awaiting: boolean): boolean {
  const record = host.recall();
  const was = isRecord(record) && record.awaiting === true;
  if (was !== awaiting) host.remember({ version: VERSION, replies: storedReplies(host), awaiting });
  return was;
}

function attachmentOf(block: Block): Attachment | [] {
  if (!('url' in block) || block.kind === 'frame') return [];
  const {
    url,
    kind,
    name = kind,
    mime = `${kind}/*`,
  } = block as typeof block & Partial<Attachment>;
  return { url, name, mime };
}

const coordinates = ({ latitude, longitude }: { latitude: number; longitude: number }): string =>
  `${latitude},${longitude}`;

function turnOf({ id, from, blocks }: Message): Turn {
  const text = blocks
    .flatMap((block) =>
      block.kind === 'text' ? block.text : block.kind === 'location' ? coordinates(block) : [],
    )
    .join('\n\n');
  return from === 'visitor'
    ? { id, role: 'user', text, files: blocks.flatMap(attachmentOf) }
    : { id, role: 'assistant', text, files: [] };
}

function outgoingTurn({ id, utterance }: Outgoing): Turn {
  const turn = { id, role: 'user', files: [], reply: utterance.reply } as const;
  switch (utterance.kind) {
    case 'start':
      return { ...turn, text: '' };
    case 'location':
      return { ...turn, text: coordinates(utterance) };
    case 'file':
      return { ...turn, text: utterance.text ?? '', files: [utterance.file] };
    case 'form':
      return { ...turn, text: utterance.text, values: utterance.values };
    case 'payload': {
      const { payload, text = isRecord(payload) ? payload.text : payload } = utterance;
      return { ...turn, text: typeof text === 'string' ? text : JSON.stringify(payload) };
    }
    default:
      return { ...turn, text: utterance.text };
  }
}

/** Files picked together travel with the last of them, and fail with it. */
function delivered(messages: readonly Message[]): Message[] {
  let lost = false;
  const kept = [...messages].reverse().filter((message) => {
    const { status, blocks } = message;
    const hasFile = !!status && blocks.some((block) => 'url' in block);
    lost = hasFile && (status === 'failed' || (lost && blocks.length === 1));
    return !lost && (status ?? 'sent') === 'sent';
  });
  return kept.reverse();
}

/** What the backend has seen: no greeting, and nothing that still waits or was never sent. */
function history(host: AdapterHost, without?: string): Turn[] {
  const records = new Map(
    storedReplies(host).flatMap((each) => each.ids.map((id) => [id, each] as const)),
  );
  const included = new Set<StoredReply>();
  const turns = delivered(host.messages())
    .filter(({ id, from, sensitive }) => id !== without && from !== 'system' && !sensitive)
    .flatMap((message): Turn | [] => {
      const record = records.get(message.id);
      if (!record) return turnOf(message);
      if (included.has(record)) return [];
      included.add(record);
      return { ...turnOf(message), wire: record.wire, carry: record.carry };
    });
  const first = turns.findIndex(({ role }) => role === 'user');
  return first < 0 ? [] : turns.slice(first);
}

/** The id that the backend knows the conversation by. */
export const sessionOf = (host: AdapterHost, settings: AdapterSettings): string =>
  settings.option('identity') ?? host.conversationId;

/**
 * The question that `outgoing` asks. With `again`, `outgoing` is the last thing sent from this page, if
 * any, and the log's last message stands in for it after a reload.
 */
export function questionOf(
  host: AdapterHost,
  settings: AdapterSettings,
  outgoing: Outgoing | undefined,
  again: boolean,
): Question | undefined {
  const turns = [...history(host, outgoing?.id), ...(outgoing ? [outgoingTurn(outgoing)] : [])];
  const last = turns.at(-1);
  const visitor = Object.keys(host.visitor()).length ? host.visitor() : undefined;
  const about = (visitor ?? outgoing?.page) && { visitor, page: outgoing?.page };
  return last && { sessionId: sessionOf(host, settings), turns, last, again, about };
}
