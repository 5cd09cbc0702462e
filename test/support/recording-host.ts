import { decodeAll } from '../../src/dialects/all.js';
import { isOff } from '../../src/embed/is-off.js';
import type {
  Abilities,
  AdapterHost,
  AdapterSettings,
  Connection,
} from '../../src/model/adapter.js';
import type { ChatEvent, Delivery } from '../../src/model/events.js';
import type { Fault } from '../../src/model/fault.js';
import { textOf, type Message, type Visitor } from '../../src/model/message.js';
import type { Outgoing, Utterance } from '../../src/model/outgoing.js';

/** Stands in for the conversation, and writes down all that an adapter tells it. */
export function recordingHost(conversationId = 'conversation-1') {
  let sent = 0;
  const seen = {
    deliveries: [] as Delivery[],
    prepended: [] as Delivery[],
    statuses: [] as Connection[],
    faults: [] as { fault: Fault; shown: boolean }[],
    abilities: {} as Abilities,
    resumed: 0,
    /** Every call that tells the conversation something. */
    calls: 0,
    // Set these to say what the conversation holds.
    memo: undefined as unknown,
    cursor: null as string | null,
    visitor: {} as Visitor,
    messages: [] as Message[],
  };
  const counted =
    <Args extends unknown[]>(action: (...args: Args) => unknown) =>
    (...args: Args) => {
      seen.calls++;
      action(...args);
    };
  const host: AdapterHost = {
    conversationId,
    visitor: () => seen.visitor,
    messages: () => seen.messages,
    cursor: () => seen.cursor,
    recall: () => seen.memo,
    resuming: counted(() => seen.resumed++),
    receive: counted((payload, past) =>
      seen.deliveries.push(...decodeAll(payload).map((each) => (past ? { ...each, past } : each))),
    ),
    decode: async (payload) => decodeAll(payload),
    deliver: counted((delivery) => seen.deliveries.push(delivery)),
    prepend: counted((deliveries) => seen.prepended.unshift(...deliveries)),
    status: counted((connection) => seen.statuses.push(connection)),
    setAbilities: counted((abilities) => (seen.abilities = { ...seen.abilities, ...abilities })),
    report: counted((fault, shown) => seen.faults.push({ fault, shown: !!shown })),
    remember: counted((value) => (seen.memo = JSON.parse(JSON.stringify(value)))),
  };
  const events = (): ChatEvent[] => seen.deliveries.flatMap((delivery) => delivery.events);

  return Object.assign(seen, {
    host,
    events,
    /** The text of each bot message so far, with deltas joined. */
    texts() {
      const texts = new Map<unknown, string>();
      for (const event of events()) {
        if (event.type === 'delta') texts.set(event.id, (texts.get(event.id) ?? '') + event.text);
        if (event.type === 'block' && event.block.kind === 'text') {
          texts.set(event.id, (texts.get(event.id) ?? '') + event.block.text);
        }
        if (event.type === 'replace') texts.set(event.id, textOf(event));
        if (event.type === 'message' && (event.message.from ?? 'bot') === 'bot') {
          texts.set(event.message.id ?? event, textOf(event.message));
        }
      }
      return [...texts.values()];
    },
    /** The visitor's next message, which also joins the log. */
    outgoing(said: string | Utterance): Outgoing {
      const id = `visitor-${++sent}`;
      const utterance: Utterance = typeof said === 'string' ? { kind: 'text', text: said } : said;
      if (!utterance.hidden && 'text' in utterance && utterance.text) {
        const blocks = [{ kind: 'text', text: utterance.text, literal: true } as const];
        seen.messages.push({ id, from: 'visitor', time: 0, blocks, status: 'sending' });
      }
      return { id, conversationId, utterance, visitor: seen.visitor };
    },
  });
}

export type RecordingHost = ReturnType<typeof recordingHost>;

export function settingsFor(
  endpoint: string,
  options: Record<string, string> = {},
  token?: string,
): AdapterSettings {
  return {
    endpoint,
    lang: 'en',
    option: (name) => options[name],
    flag: (name) => (name in options ? !isOff(options[name]) : undefined),
    headers: async (): Promise<Record<string, string>> =>
      token ? { Authorization: `Bearer ${token}` } : {},
    token: async () => token,
  };
}
