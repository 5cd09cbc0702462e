import type { Attachment, Kept, Question, Turn } from '../../dialects/turns/turn.js';
import type { AdapterHost, AdapterSettings } from '../../model/adapter.js';
import type { Block } from '../../model/blocks.js';
import type { FaultCode } from '../../model/fault.js';
import { isRecord } from '../../model/json.js';
import { limits } from '../../model/limits.js';
import type { Message } from '../../model/message.js';
import type { Outgoing } from '../../model/outgoing.js';
import { splitReasoning } from '../../model/reasoning.js';
import { byQuestion, withVersions } from '../../model/replies.js';
import { callsIn } from '../../model/tool-calls.js';

const VERSION = 1;
/** Replies that are kept in the backend's own words. Older ones go back as their text. */
const MOST_STORED = 100;
/** Replies that keep an agent's state, for going back to them. */
const MOST_WITH_STATE = 10;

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

/** Keeps a reply for later requests, for as long as its messages are in the log or its versions. */
export function storeReply(
  host: AdapterHost,
  asked: string,
  ids: readonly string[],
  kept: Kept,
): void {
  if (!fits(kept)) return;
  const present = new Set(withVersions(host.messages()).map(({ id }) => id));
  const shown = new Set(host.messages().map(({ id }) => id));
  const replies = storedReplies(host)
    .filter((each) => each.ids.some((id) => present.has(id) && id !== asked && !ids.includes(id)))
    .slice(1 - MOST_STORED);
  const onShow = replies.filter((each) => each.ids.some((id) => shown.has(id)));
  const carried = [...replies.slice(-MOST_WITH_STATE), ...onShow.slice(-2)];
  const older = replies.map((each) =>
    carried.includes(each) ? each : { ...each, carry: undefined },
  );
  // A run that wrote no message may still have changed the state, which then stays with the question.
  const newest = ids.length ? { ids, ...kept } : { ids: [asked], carry: kept.carry };
  host.remember({ version: VERSION, replies: [...older, newest] });
}

/** The ids of the messages that make one reply with message `id`. */
export const idsOfReply = (host: AdapterHost, id: string): string[] => [
  ...(storedReplies(host).find(({ ids }) => ids.includes(id))?.ids ?? [id]),
];

/** Why the last request has left no reply in the log. It is still `awaited` if its page was left. */
type Outcome = 'awaited' | FaultCode | undefined;

/** Stores the outcome for the next page. */
export function setOutcome(host: AdapterHost, outcome: Outcome): void {
  if (outcome === outcomeOf(host)) return;
  const awaiting = outcome === 'awaited';
  const fault = awaiting ? undefined : outcome;
  host.remember({ version: VERSION, replies: storedReplies(host), awaiting, fault });
}

export function outcomeOf(host: AdapterHost): Outcome {
  const record = host.recall();
  if (!isRecord(record)) return undefined;
  return record.awaiting === true ? 'awaited' : (record.fault as FaultCode | undefined);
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

function turnOf(message: Message): Turn {
  const { id, from, blocks } = message;
  const text = splitReasoning(message)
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
function turnsOf(host: AdapterHost, messages: readonly Message[]): Turn[] {
  const records = new Map(
    storedReplies(host).flatMap((each) => each.ids.map((id) => [id, each] as const)),
  );
  const included = new Set<StoredReply>();
  return messages
    .filter(({ from, sensitive }) => from !== 'system' && !sensitive)
    .flatMap((message): Turn | [] => {
      const record = records.get(message.id);
      if (!record) return turnOf(message);
      if (included.has(record)) return [];
      included.add(record);
      const calls = messages.filter(({ id }) => record.ids.includes(id)).flatMap(callsIn);
      return { ...turnOf(message), wire: record.wire, carry: record.carry, calls };
    });
}

/** The messages before a question, and its own. Each reply follows its question. */
function splitAt(host: AdapterHost, question: string): [before: Message[], own: Message[]] {
  const groups = [...byQuestion(delivered(host.messages()))];
  const at = groups.findIndex(([id]) => id === question);
  const before = at < 0 ? groups : groups.slice(0, at);
  return [before.flatMap(([, group]) => group), groups[at]?.[1] ?? []];
}

/** The id that the backend knows the conversation by. */
export const sessionOf = (host: AdapterHost, settings: AdapterSettings): string =>
  settings.option('identity') ?? host.conversationId;

/**
 * The question that `outgoing` asks, asks again or goes on with. `earlier` is the previous
 * request's question. A hidden question is not in the log, so when its reply continues after tool
 * calls, its text comes from there.
 */
export function questionOf(
  host: AdapterHost,
  settings: AdapterSettings,
  outgoing: Outgoing,
  earlier?: Question,
): Question {
  const { followUp, page, tools } = outgoing;
  const id = followUp?.question ?? outgoing.id;
  const [before, own] = splitAt(host, id);
  const shown = own.find((message) => message.id === id && !message.sensitive);
  const continues = own.find((message) => message.id === followUp?.continues);
  let last: Turn = { ...outgoingTurn(outgoing), id };
  if (followUp?.continues) {
    last = shown ? turnOf(shown) : earlier?.last.id === id ? earlier.last : { ...last, text: '…' };
  } else if (followUp && shown) last = { ...last, files: turnOf(shown).files };

  const kept = turnsOf(
    host,
    before.filter(({ id }) => !followUp?.replaces?.includes(id)),
  );
  const first = kept.findIndex(({ role }) => role === 'user');
  const soFar = continues
    ? turnsOf(
        host,
        own.filter(({ from }) => from === 'bot'),
      )
    : [];
  const turns = [...(first < 0 ? [] : kept.slice(first)), last, ...soFar];
  const visitor = Object.keys(host.visitor()).length ? host.visitor() : undefined;
  const about = (visitor ?? page) && { visitor, page };
  const again = !!followUp?.replaces;
  return { sessionId: sessionOf(host, settings), turns, last, again, continues, tools, about };
}
