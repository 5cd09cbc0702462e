import { expect, onTestFinished } from 'vitest';
import { adapters } from '../../../src/adapters/table.js';
import type { ChatRequest, ChatStore } from '../../../src/conversation/chat.js';
import * as followUps from '../../../src/conversation/state/follow-ups/index.js';
import type { Records } from '../../../src/conversation/storage/types.js';
import { ConversationStore } from '../../../src/conversation/store.js';
import { decodeAll } from '../../../src/dialects/all.js';
import { runTool } from '../../../src/embed/run-tool.js';
import { describeProblem } from '../../../src/model/fault.js';
import { randomId } from '../../../src/model/id.js';
import type { Message } from '../../../src/model/message.js';
import type { Utterance } from '../../../src/model/outgoing.js';
import { startBackend, type Backend } from '../../support/backends/server.js';
import { speech, type BackendName } from '../../support/backends/speech.js';
import { settingsFor } from '../../support/recording-host.js';

interface Options {
  attributes?: Record<string, string>;
  token?: string;
  /** The page's tools. */
  tools?: Record<string, object>;
  /** The endpoint's path, when it is not the usual one. */
  path?: string;
  /** Runs before the conversation opens. */
  prepare?(backend: Backend): void;
}

/** One line a block: text as it is, anything else by its kind. */
export const outline = ({ blocks }: Message) =>
  blocks.map((block) => {
    if (block.kind === 'step') return `${block.tool ?? 'reasoning'} ${block.state}`;
    return block.kind === 'text' ? block.text : `<${block.kind}>`;
  });

/** The real conversation and adapter, against a backend on loopback. */
export async function talkTo(name: BackendName, options: Options = {}) {
  const backend = await startBackend(speech[name]);
  options.prepare?.(backend);
  const create = await adapters[name]!();
  const endpoint = options.path === undefined ? backend.endpoint : backend.origin + options.path;
  const settings = settingsFor(endpoint, options.attributes, options.token);
  const stored: Records = {};
  const told: string[] = [];
  let store: ChatStore;

  async function open() {
    store = new ConversationStore({
      maxAgeMs: Infinity,
      maxMessages: 1000,
      connect: async (host) => create(host, settings),
      decode: async (payload) => decodeAll(payload),
      resource: async () => undefined,
      page: () => undefined,
      tools: () => options.tools && JSON.parse(JSON.stringify(options.tools)),
      importFollowUps: async () => followUps,
      window: { id: 'tab', isNew: false },
      storage: {
        read: async () => Object.fromEntries(Object.entries(stored).filter(([, text]) => text)),
        update: async (decide) => void Object.assign(stored, decide(stored.lease ?? undefined)),
      },
      now: Date.now,
      id: randomId,
      backOff: () => 10,
      after(ms, task) {
        const timer = setTimeout(task, ms);
        return () => clearTimeout(timer);
      },
    });
    store.onEffect((effect) => {
      if (effect.type === 'call')
        runTool(effect, options.tools!, store, (error) => told.push(String(error)));
      if (effect.type === 'fault') told.push(effect.fault.message);
      if (effect.type === 'problem') told.push(describeProblem(effect.problem));
    });
    store.dispatch({ type: 'start', greeting: options.attributes?.greeting });
    await expect.poll(() => store.chat.abilities.stop).toBe(true);
  }
  await open();
  onTestFinished(async () => {
    store.close();
    await backend.close();
  });

  const busy = () =>
    store.chat.typing ||
    store.chat.messages.some(({ streaming, status }) => streaming || status === 'sending');

  const rig = {
    backend,
    /** What the owner was told. */
    told,
    chat: () => store.chat,
    last: () => store.chat.messages.at(-1)!,
    log: () => store.chat.messages.map((message) => outline(message).join(' | ')),
    body: () => backend.requests.at(-1)!.body,
    dispatch: (request: ChatRequest) => store.dispatch(request),
    say(said: string | Utterance) {
      const utterance: Utterance = typeof said === 'string' ? { kind: 'text', text: said } : said;
      store.dispatch({ type: 'say', utterance });
    },
    /** Does something that makes a request, and resolves to the newest message once all is quiet. */
    async settle(action: () => void) {
      const { length } = backend.requests;
      action();
      await expect.poll(() => backend.requests.length > length && !busy()).toBe(true);
      // The owner is told once the outcome is stored.
      await new Promise((resolve) => setImmediate(resolve));
      return rig.last();
    },
    ask: (said: string | Utterance) => rig.settle(() => rig.say(said)),
    /** The visitor's press of a button on the newest message. */
    choice(at: number): Utterance {
      const { label, term, intent } = rig.last().buttons![at]!;
      return {
        kind: 'choice',
        text: label || term!,
        reply: 'reply' in intent ? intent.reply : undefined,
      };
    },
    /** The visitor's answer to one call of the newest message. */
    decide(at: number, type: 'allow' | 'decline') {
      const { id, blocks } = rig.last();
      const step = blocks.filter((block) => block.kind === 'step').filter(({ call }) => call)[at]!
        .id;
      store.dispatch({ type: 'call', id, step, update: { type } });
    },
    reload() {
      store.close();
      return open();
    },
  };
  return rig;
}

export const file = (name: string, mime: string, text?: string): Utterance => ({
  kind: 'file',
  text,
  file: { name, mime, bytes: 4, url: `data:${mime};base64,${btoa('leaf')}` },
});
