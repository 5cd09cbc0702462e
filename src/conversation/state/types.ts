// Field names and string values here are stored and sent between tabs, so they never change.
import type { Abilities, Connection } from '../../model/adapter.js';
import type { ChatEvent, Delivery, InputRequest } from '../../model/events.js';
import type { Fault, FaultCode, Problem } from '../../model/fault.js';
import type { Json } from '../../model/json.js';
import type { Message, Visitor } from '../../model/message.js';
import type { FollowUp, PageContext, Utterance } from '../../model/outgoing.js';
import type { DeclaredTools } from '../../model/tools.js';
import type { Chat, ChatRequest } from '../chat.js';

/** Where a request was made, which decides whose token and headers go with it. */
export interface Sender {
  /** Names the browser tab, and stays the same when that tab reloads or follows a link. */
  readonly window: string;
  /** `old` credentials date from before the last sign-out, so nothing uses them unasked. */
  readonly credentials: 'none' | 'current' | 'old';
  readonly tools?: DeclaredTools;
}

/** What one browser tab has typed or attached, and not yet sent. */
export interface Draft {
  readonly text?: string;
  /** `record` names the stored files. */
  readonly tray?: { readonly record: string; readonly names: string[]; readonly send: boolean };
}

/** What a tab saw happen but could not store, because another tab had taken the lead. */
export interface Recovery {
  readonly type: 'recover';
  /** Without it, these come from a stand-in conversation, held while storage was opening. */
  readonly conversationId?: string;
  readonly messages: readonly Message[];
  /** Ids of the outbox entries that reached the backend. */
  readonly sent: readonly string[];
  readonly input?: InputRequest;
  /** The page has been told of these messages already. */
  readonly announced: boolean;
}

/** A request on its way to the leading tab. `turn` counts within `tab`, so a repeat is noticed. */
export interface TabRequest {
  readonly tab: string;
  readonly turn: number;
  readonly request:
    | ChatRequest
    | Recovery
    | { readonly type: 'tray'; readonly tray: Draft['tray'] }
    /** Takes over the draft that a closed browser tab left. */
    | { readonly type: 'adopt-draft' };
  readonly page?: PageContext;
  readonly sender?: Sender;
  /** A sign-out later than this makes the request void. */
  readonly epoch?: number;
  /** The page has a pre-chat form, which must be sent before any message. */
  readonly awaitsForm?: boolean;
  /** An earlier leader took it while storage was failing, and may have sent it. */
  readonly maybeSent?: boolean;
}

/**
 * `flying` is stored before a send begins. A `doubtful` send failed but may have arrived, and a
 * `refused` one did not arrive.
 */
export type Stage = 'queued' | 'flying' | 'sent' | 'doubtful' | 'refused';

export interface OutboxEntry {
  readonly id: string;
  readonly utterance: Utterance;
  readonly page?: PageContext;
  readonly sender?: Sender;
  readonly followUp?: FollowUp;
  /** The message whose form it answers. An answer with secrets closes that only once it is sent. */
  readonly form?: string;
  readonly stage: Stage;
}

/** An event of the bot that waits its turn. `depth` counts the resources that it came through. */
export type QueuedEvent = ChatEvent & {
  readonly past?: boolean;
  readonly depth?: number;
  readonly payload?: unknown;
};

export type ResourceEvent = Extract<QueuedEvent, { type: 'resource' }>;

/** Something that has arrived, and waits for a dialect's code or behind a payload that does. */
export type Undecoded =
  | { readonly payload: unknown; readonly past?: boolean }
  | { readonly deliveries: readonly Delivery[] };

/** What every tab needs of the state, besides the messages. */
export interface SharedState extends Omit<Chat, 'messages' | 'draft'> {
  /** By `Sender.window`, the one changed last at the end. */
  readonly drafts: Readonly<Record<string, Draft>>;
  /** Who the page said that the visitor is. The bot's word never makes it another visitor. */
  readonly identity: Visitor;
  /** Who the visitor said that they are. */
  readonly introduced: Visitor;
  /** The time of the sign-out that this conversation came after, or 0. */
  readonly epoch: number;
  /** The visitor asked for a new conversation, so the server may not swap it for an older one. */
  readonly askedForNew: boolean;
  /** The words of `undecoded`, shown after the log for the time being. */
  readonly provisional: readonly Message[];
}

/** What a tab shows. */
export interface ShownState extends SharedState {
  readonly messages: readonly Message[];
}

/** All that is known of one conversation. It is never changed in place. */
export interface ConversationState extends ShownState {
  /** Ids of the payloads that have taken effect. */
  readonly seen: readonly string[];
  /** The id to resume after. */
  readonly cursor?: string;
  /** The adapter's own record. */
  readonly memo?: Json;
  readonly outbox: readonly OutboxEntry[];
  /** Messages that wait for the pre-chat form. */
  readonly held: readonly TabRequest[];
  readonly undecoded: readonly Undecoded[];
  /** Events that wait for the end of a pause. */
  readonly queue: readonly QueuedEvent[];
  /** The last turn taken from each of the latest tabs. */
  readonly turns: Readonly<Record<string, number>>;
  readonly inputAnswered: boolean;

  /** The bot has asked for a pause, or a resource is being fetched. */
  readonly paused: boolean;
  /** Ids of the messages that are still arriving in pieces. */
  readonly openStreams: readonly string[];
  /** Ids of the streams that a replay will send again from their first piece. */
  readonly replayedStreams: readonly string[];
  /** When the timer for a silent stream was last started. */
  readonly streamHeardAt?: number;
  /** A message that comes without an id is named by this prefix and count. */
  readonly idPrefix: string;
  readonly idCount: number;
}

export type RetryRequest = Extract<ChatRequest, { type: 'retry' | 'earlier' }>;

/** Handled by the part of the reducer that loads on first use. `id` names a new message. */
export interface FollowUpEvent {
  readonly type: 'follow-up';
  readonly request:
    | Extract<ChatRequest, { type: 'retry' | 'regenerate' | 'edit' | 'version' | 'call' }>
    | { readonly type: 'start-calls' }
    /** `messages` is the log when the server said so. One that is sent later is not lost. */
    | { readonly type: 'lost'; readonly messages: readonly Message[] }
    | { readonly type: 'prepend'; readonly deliveries: readonly Delivery[] };
  /** With `start-calls`, it names the reply that has ended with calls. */
  readonly id: string;
  readonly sender?: Sender;
}

export type TimerName = 'typing' | 'pause' | 'stream';

/** Everything that can change a conversation. */
export type ConversationEvent =
  /** This tab has read the conversation from storage, and now runs it. */
  | { readonly type: 'restored' }
  /** `decoded` is the request's payload or greeting, when its dialect could be loaded. */
  | { readonly type: 'request'; readonly from: TabRequest; readonly decoded?: readonly Delivery[] }
  /** `remote` deliveries came from the backend, and move the cursor. */
  | {
      readonly type: 'deliveries';
      readonly deliveries: readonly Delivery[];
      readonly remote?: boolean;
      /** They arrived on an earlier page, so their pauses and redirects are left out. */
      readonly late?: boolean;
    }
  | { readonly type: 'undecoded'; readonly items: readonly Undecoded[] }
  /** The events behind the resource at the head of the queue. */
  | {
      readonly type: 'resolved';
      readonly events: readonly QueuedEvent[];
      readonly problems: readonly Problem[];
    }
  | { readonly type: 'replaying' }
  /** Without a fault, the visitor has pressed Stop. */
  | { readonly type: 'end-streams'; readonly fault?: FaultCode }
  | { readonly type: 'timer'; readonly timer: TimerName }
  | { readonly type: 'read' }
  | { readonly type: 'connection'; readonly connection: Connection }
  | { readonly type: 'abilities'; readonly abilities: Abilities }
  | { readonly type: 'memo'; readonly memo: Json }
  /** With `show` it becomes the chat's fault, whose Retry asks the bot again. */
  | {
      readonly type: 'fault';
      readonly fault: Fault;
      readonly show?: boolean;
      readonly notice?: boolean;
    }
  /** With `fault`, an attempt to send has just failed. */
  | {
      readonly type: 'stage';
      readonly id: string;
      readonly stage: Stage;
      readonly fault?: FaultCode;
    }
  /** The second half of a retry, once the tab is sure that it leads. `id` names a new message. */
  | {
      readonly type: 'retry';
      readonly request: RetryRequest;
      readonly id: string;
      readonly sender?: Sender;
    }
  | FollowUpEvent;

/** Work that the reducer asks of `delivery`. */
export type Command =
  /** Without `ms` the timer is stopped. */
  | { readonly type: 'timer'; readonly timer: TimerName; readonly ms?: number }
  /** `urgent` cuts a back-off short. */
  | { readonly type: 'connect'; readonly sender?: Sender; readonly urgent?: boolean }
  | { readonly type: 'reconnect' }
  | { readonly type: 'send' }
  | { readonly type: 'decode'; readonly payload: unknown }
  | { readonly type: 'resolve'; readonly resource: ResourceEvent }
  | { readonly type: 'stop' }
  | { readonly type: 'read'; readonly ids: readonly string[] }
  | {
      readonly type: 'prepare-retry';
      readonly event: Extract<ConversationEvent, { type: 'retry' }>;
    }
  | FollowUpEvent
  | { readonly type: 'earlier' };
