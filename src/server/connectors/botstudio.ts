import { setTimeout as pause } from 'node:timers/promises';
import { formOf, jsonOf, wordsOf } from '../../dialects/common/platform.js';
import { Field } from '../../dialects/field.js';
import { splitPayloads } from '../../dialects/payloads.js';
import { Fault } from '../../model/fault.js';
import { isRecord, parseJson, type JsonObject } from '../../model/json.js';
import type { Turn, VisitorMessage } from '../conversation.js';
import { ConfigError, key } from '../config-keys.js';
import { daySeconds } from '../durations.js';
import { labelOf } from '../log.js';
import { readJson, silence } from './common/answers.js';
import { State } from './common/state.js';
import { utteranceOf } from './common/utterance.js';
import { claimsOf } from './common/visitor.js';
import { defineConnector, type ConnectorHost } from './connector.js';
import { expectOk } from './http.js';

/** Between polls that bring nothing, should the server not hold them open. */
const pollPauseMs = 250;
const mostFailedPolls = 3;
const mostReplies = 100;

/** A fetched update is gone from Bot Studio, so it is stored before it is shown. */
type Run = {
  readonly messageId: string;
  readonly id: string;
  readonly replies: readonly JsonObject[];
  readonly updates: number;
  readonly issues: number;
  readonly completed: boolean;
};

/** Bot Studio expands `{name}` even inside a value. An unseen word joiner keeps it text. */
function defuse(_: string, value: unknown): unknown {
  const inert = (text: string): string => text.replace(/\{(?=\s*[\w{])/g, '{\u2060');
  if (!isRecord(value)) return typeof value === 'string' ? inert(value) : value;
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [inert(key), item]));
}

/** A fixed set of keys, since each one becomes a variable of the run. */
async function bodyOf(message: VisitorMessage, turn: Turn, host: ConnectorHost): Promise<string> {
  const [claims, said] = await Promise.all([claimsOf(message, turn), utteranceOf(message, host)]);
  const body = {
    message_id: message.id,
    conversation_id: turn.id,
    type: said.kind === 'choice' ? 'button' : said.kind,
    text: said.kind === 'file' ? said.file.url : wordsOf(said),
    name: claims.name ?? '',
    email: claims.email ?? '',
    language: claims.lang ?? '',
    page_url: claims.url ?? '',
    visitor_data: claims.data ?? {},
    file: said.kind === 'file' ? { ...said.file, caption: said.text } : undefined,
    form: formOf(said),
  };
  return JSON.stringify(body, defuse);
}

function explain(response: Response): Response {
  const causes: Record<number, string> = {
    403: ': bot.signature is wrong, or the bot is past its limits',
    404: ': bot.url is wrong, or the bot is off',
  };
  return expectOk(response, causes[response.status]);
}

/** Bot Studio's documentation names no key for the run's id. */
function runIdOf(text: string): string {
  const body = new Field(parseJson(text) ?? (/^\s*[\w-]+\s*$/.test(text) ? text.trim() : ''));
  const run = isRecord(body.value) ? body.get('run', 'run_id', 'runId', 'id') : body;
  const id = (isRecord(run.value) ? run.get('id') : run).text();
  if (!id) throw new Fault('server', "The webhook's response has no run id.");
  return id;
}

/** A Bot Studio bot with a Webhook Request Event node. Its nodes' outputs are the replies. */
export const botstudio = defineConnector({
  keys: {
    url: key.url("the bot's Webhook Address"),
    signature: key.secret("the bot's signature, sent as x-signature").optional(),
    nodes: key.list('names or ids of the nodes that reply; all by default').optional(),
    runSeconds: key.number('the longest run', 0.01, daySeconds).default(300),
  },
  create({ url, signature, nodes, runSeconds }, host) {
    const headers: Record<string, string> = signature ? { 'x-signature': signature } : {};
    const updatesUrl = new URL(url);
    updatesUrl.pathname = updatesUrl.pathname.replace(/\/webhook(?=\/[^/]+\/?$)/, '/updates');
    if (updatesUrl.href === url)
      throw new ConfigError('bot.url', 'expected it to end in /webhook/KEY');
    const replying = nodes?.map((name) => name.toLowerCase());

    /** A node that the owner named may also reply with the whole of its output. */
    function repliesIn(update: Field): JsonObject[] {
      const names = [update.get('node').get('name').word(), update.get('node').get('id').word()];
      if (replying && !replying.some((name) => names.includes(name))) return [];
      const json = update.get('output').get('json').parsed();
      const reply = jsonOf(json.get('message')) ?? (replying && jsonOf(json));
      const payloads = splitPayloads(typeof reply === 'number' ? String(reply) : reply);
      return payloads.map(({ value }) => value).filter(isRecord) as JsonObject[];
    }

    /** `undefined` when the run has no more updates. */
    async function poll(run: Run, signal: AbortSignal): Promise<Field[] | undefined> {
      const address = new URL(updatesUrl);
      address.searchParams.set('run', run.id);
      for (let failed = 1; ; failed++) {
        let refused = false;
        try {
          const response = await host.fetch(address, { headers, signal });
          const { status } = response;
          refused = status < 500;
          if (![404, 408, 504].includes(status)) {
            return (await readJson(explain(response))).items(Infinity);
          }
          await response.body?.cancel();
          return status === 404 ? undefined : [];
        } catch (error) {
          if (refused || signal.aborted || failed === mostFailedPolls) throw error;
          await pause(pollPauseMs, undefined, { signal });
        }
      }
    }

    function advance(run: Run, updates: readonly Field[], turn: Turn): Run {
      const failed = updates.filter((update) => update.get('issue').present);
      for (const update of failed) {
        // The issue's own words may quote a message. Bot Studio's dashboard has them.
        const node = update.get('node').get('name', 'id').text();
        host.log.warn('node-issue', { conversation: labelOf(turn.id), node });
      }
      const replies = [...run.replies, ...updates.flatMap(repliesIn)];
      if (replies.length > mostReplies) {
        throw new Fault('server', `The run has more than ${mostReplies} replies.`);
      }
      return {
        ...run,
        replies,
        updates: run.updates + updates.length,
        issues: run.issues + failed.length,
        completed: updates.some((update) => update.get('status').word() === 'completed'),
      };
    }

    async function start(message: VisitorMessage, turn: Turn): Promise<Run> {
      const body = await bodyOf(message, turn, host);
      const response = await host.fetch(url, { headers, body, signal: turn.signal });
      const id = runIdOf(await explain(response).text());
      return { messageId: message.id, id, replies: [], updates: 0, issues: 0, completed: false };
    }

    return {
      async message(message, turn) {
        const state = new State<{ run: Run }>(turn, 'botstudio');
        const deadline = Date.now() + runSeconds * 1000;
        // After a crash the same message comes again, and its run is taken up where it was.
        let run = await state.get('run');
        if (run?.messageId !== message.id)
          await state.set('run', (run = await start(message, turn)));
        /** Forgets a run that has nothing more to give, so that a repeat of its message starts a new one. */
        const giveUp = async (cause: string): Promise<never> => {
          await state.set('run', undefined);
          throw new Fault('server', cause);
        };
        await turn.send(run.replies);
        while (!run.completed) {
          if (Date.now() > deadline)
            throw new Fault('timeout', `The run took over ${runSeconds} s.`);
          const updates = await poll(run, turn.signal);
          if (!updates && !run.updates) return giveUp('Bot Studio knows no such run.');
          if (!updates) break;
          if (!updates.length) {
            await pause(pollPauseMs, undefined, { signal: turn.signal });
            continue;
          }
          const shown = run.replies.length;
          await state.set('run', (run = advance(run, updates, turn)));
          const fresh = run.replies.slice(shown);
          await turn.send(run.completed ? fresh : [...fresh, { control: 'typing', on: true }]);
        }
        if (run.issues && !run.replies.length) {
          return giveUp('A node had an issue, and the run gave no reply.');
        }
        await turn.send(silence);
      },
    };
  },
});
