import { createHash } from 'node:crypto';
import { jsonOf } from '../../../dialects/common/platform.js';
import type { Field } from '../../../dialects/field.js';
import { isRecord, type Json, type JsonObject } from '../../../model/json.js';
import type { Conversation } from '../../conversation.js';
import { labelOf } from '../../log.js';
import { State } from '../common/state.js';
import { lastClaims } from '../common/visitor.js';

export const contextBytes = 10 * 1024;
/** The latest messages whose options can still be clicked. */
const mostChoices = 50;

/**
 * `opening` until the bot has taken `start`. After a hand-over it is `operator`, or `unassigned`
 * when nobody took it.
 */
export type Phase = 'opening' | 'bot' | 'operator' | 'unassigned' | 'ended';

type Stored = {
  session: { number: number; phase: Phase };
  active: number;
  /** The packet that opened the chat, with any answers from before it. Each session starts with it. */
  start: JsonObject;
  context: JsonObject;
  contact: JsonObject;
  conversation: JsonObject;
  /** For each unanswered message with options, the hashes of its clicks. */
  choices: string[][];
};

const updatable = {
  contact: ['name', 'email', 'mobile_number', 'external_customer_id'],
  conversation: ['subject', 'topics', 'locale'],
};

const hashOf = (click: unknown): string =>
  createHash('sha256').update(JSON.stringify(click)).digest('base64url').slice(0, 22);

/** The conversation that a `cid` belongs to. */
export function conversationIdOf(cid = ''): string {
  return /^chatbot::\d+:(.+)$/.exec(cid)?.[1] ?? '';
}

/** One chatbot session. Each part has a key of its own, so that a push and a turn seldom collide. */
export class Session {
  readonly state: State<Stored>;
  private number = 0;
  phase: Phase = 'ended';

  constructor(readonly conversation: Conversation) {
    this.state = new State(conversation, 'userlike');
  }

  get cid(): string {
    return `chatbot::${this.number}:${this.conversation.id}`;
  }

  /** Whether the bot hears the visitor and may speak. */
  get withBot(): boolean {
    return this.phase === 'opening' || this.phase === 'bot';
  }

  /** A bot's session that has been idle for `idleMs` counts as ended. */
  async load(idleMs = Infinity): Promise<this> {
    const [stored, active = 0] = await Promise.all([
      this.state.get('session'),
      this.state.get('active'),
    ]);
    if (stored) ({ number: this.number, phase: this.phase } = stored);
    if (this.withBot && Date.now() - active > idleMs) this.phase = 'ended';
    return this;
  }

  touch(): Promise<void> {
    return this.state.set('active', Date.now());
  }

  enter(phase: Phase): Promise<void> {
    this.phase = phase;
    return this.state.set('session', { number: this.number, phase });
  }

  /** The contact outlives a session, and the context does not. */
  async begin(): Promise<void> {
    this.number++;
    const { state } = this;
    await Promise.all([
      this.enter('opening'),
      state.set('context', undefined),
      state.set('choices', undefined),
    ]);
  }

  async update(which: 'contact' | 'conversation', payload: Field): Promise<void> {
    const before = (await this.state.get(which)) ?? {};
    const given = updatable[which]
      .map((key) => [key, payload.get(key).value as Json | undefined] as const)
      .filter(([, value]) => value !== undefined);
    const fields = [before.custom_fields, jsonOf(payload.get('custom_fields').object())];
    const merged = fields.flatMap((each) => (isRecord(each) ? Object.entries(each) : []));
    const custom_fields = Object.fromEntries<Json | undefined>(merged);
    await this.state.set(which, { ...before, ...Object.fromEntries(given), custom_fields });
  }

  async offer(clicks: readonly JsonObject[]): Promise<void> {
    if (!clicks.length) return;
    const open = (await this.state.get('choices')) ?? [];
    await this.state.set('choices', [...open, clicks.map(hashOf)].slice(-mostChoices));
  }

  /** The unanswered options that this click is one of. A click that was not offered has none. */
  async offered(click: unknown): Promise<string[] | undefined> {
    const hash = hashOf(click);
    return (await this.state.get('choices'))?.findLast((clicks) => clicks.includes(hash));
  }

  /** Takes what `offered` gave, since the bot's answer may offer the same click among others. */
  async spend(options: readonly string[]): Promise<void> {
    const open = (await this.state.get('choices')) ?? [];
    const at = open.findIndex((clicks) => clicks.join() === options.join());
    if (at >= 0) await this.state.set('choices', open.toSpliced(at, 1));
  }

  /** The `info` of a webhook event. What the bot has set wins over what the page says. */
  async info(widget: JsonObject): Promise<JsonObject> {
    const [claims, context = {}, contact, conversation] = await Promise.all([
      lastClaims(this.conversation),
      this.state.get('context'),
      this.state.get('contact'),
      this.state.get('conversation'),
    ]);
    const id = parseInt(labelOf(this.conversation.id), 16);
    return {
      approach_mode: 'normal',
      cid: this.cid,
      contact: {
        id,
        name: claims.name ?? null,
        email: claims.email ?? null,
        mobile_number: null,
        external_customer_id: claims.id ?? null,
        custom_fields: {},
        visitor_data: claims.data ?? {},
        ...contact,
      },
      context,
      conversation: {
        id,
        contact_channel: { state: 'valid', type: 'web' },
        page_url: claims.url ?? null,
        subject: null,
        topics: [],
        locale: claims.lang ?? null,
        custom_fields: {},
        ...conversation,
      },
      widget,
    };
  }
}
