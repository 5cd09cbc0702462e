import { Field } from '../../../dialects/field.js';
import { functionTools, roundMessages } from '../../../dialects/openai/tools.js';
import { Fault } from '../../../model/fault.js';
import { parseJson, type Json, type JsonObject } from '../../../model/json.js';
import { resultOf, resultText } from '../../../model/tool-calls.js';
import { toolLimits, type DeclaredTools } from '../../../model/tools.js';
import type { Reply, Turn, VisitorMessage } from '../../conversation.js';
import { key, readKeys } from '../../config-keys.js';
import { revisionIn } from '../../history/branches.js';
import { holdsSecret } from '../../secrets.js';
import { attachmentIn } from '../common/utterance.js';
import { defineConnector, type FetchOptions, type ModelCall } from '../connector.js';
import { expectOk, isStart } from '../http.js';
import { codeOf, piecesOf, type Ending } from './answer.js';
import { Budget, budgetKeys } from './budget.js';
import { chooseUploads, contentOf, type Content } from './files.js';
import { History, type CallRound, type Exchange } from './history.js';
import { allowedTools, takeResults } from './page-tools.js';

/** A model may reason for minutes before its first word, and is not silent meanwhile. */
const typingEveryMs = 5000;

/** Stands in the history for a message that the model saw once, and that may not be stored. */
const secretNote = '[A message with secret values, which are not kept.]';

const numericParam = /^(temperature|top_[pk]|seed|max_\w*tokens|\w+_penalty)$/;

/** A provider refuses `"0.5"`, which is what a quoted number or a `${VARIABLE}` gives. */
function readParams(params: JsonObject = {}): JsonObject {
  const read = (name: string, value: unknown): number | undefined =>
    readKeys({ [name]: key.number(name).optional() }, { [name]: value }, 'bot.params.')[name];
  return Object.fromEntries(
    Object.entries(params).map(([name, value]) => [
      name,
      numericParam.test(name) ? read(name, value) : value,
    ]),
  );
}

function exchangeOf(message: VisitorMessage, first = message.id): Exchange {
  const { source: url, name = 'file', caption = '' } = attachmentIn(new Field(message));
  const file = url ? { url, name } : undefined;
  return { id: message.id, first, parent: null, question: caption.trim(), file, answer: '' };
}

function joined(contents: readonly Content[]): Content {
  if (contents.every((content) => typeof content === 'string')) return contents.join('\n\n');
  return contents.flatMap((text) => (typeof text === 'string' ? { type: 'text', text } : text));
}

const callMessages = (round: CallRound): Json[] =>
  roundMessages(
    round,
    (call) => round.results?.[round.calls.indexOf(call)] ?? resultText(resultOf(undefined)),
  );

/** Puts an exchange that has ended into the history. `old` stays unless a new answer has begun. */
function record(history: History, asked: Exchange, old?: Exchange, stopped?: boolean): void {
  const hasBegun = !!asked.answer || !!asked.rounds;
  const failed = { ...asked, question: '', file: undefined, failed: true };
  if (!old) history.append(hasBegun || stopped ? asked : failed);
  else if (hasBegun) history.replace(old, asked);
}

/** The last frame of an answer. With calls, the page runs them and its results come as a message. */
function* finish(asked: Exchange, { sources, calls }: Ending): Generator<Reply> {
  const { rounds = [], answer: content } = asked;
  if (!calls.length) {
    // After the page has done what was asked, there may be nothing left to say.
    if (!content && !rounds.length) throw new Fault('server', 'The model answered with no text.');
    if (content && sources) yield { done: true, sources };
    return;
  }
  if (rounds.length >= toolLimits.rounds) {
    throw new Fault(
      'cut',
      `The model still called tools after ${toolLimits.rounds} rounds of them.`,
    );
  }
  Object.assign(asked, { rounds: [...rounds, { content, calls }], answer: '' });
  const toolCalls = calls.map(({ id, name, arguments: input }) => ({ id, name, arguments: input }));
  yield { done: true, generated: true, sources, toolCalls };
}

/** Any chat-completions endpoint. The key, the system prompt and the history stay on the server. */
export const openai = defineConnector({
  keys: {
    url: key.url('the base URL, which usually ends in /v1'),
    model: key.text("the model's name"),
    apiKey: key.secret('sent as a bearer token').optional(),
    system: key.text('the system prompt').optional(),
    params: key.object('more fields for each request, such as temperature').optional(),
    headers: key.headers('more headers for each request').optional(),
    files: key.switch('send uploaded images and PDFs to the model').default(false),
    historyChars: key.number('earlier text sent with each question', 0, 4_000_000).default(48_000),
    tools: key.list("the names of the page's tools that the model may call").default([]),
    ...budgetKeys,
  },
  create(
    { url, model, apiKey, system, params, headers, files, historyChars, tools: allowed, ...limits },
    host,
  ) {
    const fields = readParams(params);
    const budget = new Budget(limits, host);
    const endpoint = new URL(url);
    endpoint.pathname = endpoint.pathname.replace(
      /(\/chat\/completions)?\/?$/,
      '/chat/completions',
    );

    async function ask(
      exchanges: readonly Exchange[],
      pageTools: DeclaredTools,
      accounts: readonly string[],
      watch: FetchOptions,
    ): Promise<Response> {
      const uploads = await chooseUploads(host, files ? exchanges : [], limits.fileBytes);
      await budget.countFiles([...uploads.values()], accounts);
      const messages: Json[] = system ? [{ role: 'system', content: system }] : [];
      // Many models refuse two questions in a row, so a stopped one goes with the next.
      let unanswered: Content[] = [];
      for (const exchange of exchanges) {
        unanswered.push(await contentOf(exchange, uploads.get(exchange)));
        if (!exchange.answer && !exchange.rounds && exchange !== exchanges.at(-1)) continue;
        messages.push(
          { role: 'user', content: joined(unanswered) },
          ...(exchange.rounds ?? []).flatMap(callMessages),
        );
        if (exchange.answer) messages.push({ role: 'assistant', content: exchange.answer });
        unanswered = [];
      }
      const functions = functionTools(pageTools);
      const response = await host.fetch(endpoint, {
        headers: { ...(apiKey && { authorization: `Bearer ${apiKey}` }), ...headers },
        body: JSON.stringify({
          stream: true,
          ...fields,
          model,
          messages,
          ...(functions && { tools: [fields.tools ?? [], functions].flat() }),
        }),
        ...watch,
      });
      return expectOk(response, response.ok ? '' : codeOf(parseJson(await response.text())));
    }

    /** Streams the answer to the last exchange, and writes it there as it comes. */
    async function* answer(
      exchanges: readonly Exchange[],
      pageTools: DeclaredTools,
      { turn, onActivity, call }: { turn: Turn; onActivity: () => void; call?: ModelCall },
    ): AsyncGenerator<Reply> {
      const asked = exchanges.at(-1) as Exchange;
      const hangUp = new AbortController();
      const signal = AbortSignal.any([turn.signal, hangUp.signal, ...(call ? [call.stopped] : [])]);
      const accounts = call?.accounts ?? [];
      let typed = 0;
      let endCall: (() => void) | undefined;
      try {
        signal.throwIfAborted();
        endCall = await budget.beginCall(accounts, signal, onActivity);
        const response = await ask(exchanges, pageTools, accounts, { signal, onActivity });
        for await (const piece of piecesOf(response, pageTools)) {
          if (typeof piece !== 'string') yield* finish(asked, piece);
          else if (piece) {
            const first = !asked.answer;
            const delta = piece.slice(0, limits.answerChars - asked.answer.length);
            asked.answer += delta;
            yield first ? { delta, generated: true } : delta;
            if (delta !== piece) throw new Fault('cut', 'The answer reached bot.answerChars.');
          } else if (!asked.answer && Date.now() - typed > typingEveryMs) {
            typed = Date.now();
            yield { control: 'typing', on: true };
          }
        }
      } catch (error) {
        if (!call?.stopped.aborted) throw error;
        yield { done: true, stopped: true };
      } finally {
        endCall?.();
        // Also hangs up on a model whose answer was left unread.
        hangUp.abort();
      }
    }

    return {
      answersInTurn: true,
      generates: true,
      textOnly: !files,
      async *message(message, turn, onActivity, call) {
        const frame = new Field(message);
        const revision = revisionIn(frame.get('attributes'));
        const results = frame.get('toolResults');
        const history = new History(await turn.get('history'));
        const save = (): Promise<void> => turn.set('history', history.toStored(historyChars));
        if (revision.shows) {
          history.show(revision.shows);
          return await save();
        }
        const waiting = results.present ? takeResults(history, results, message.id) : undefined;
        const first = history.attemptsAt(revision.repeats)[0]?.first ?? revision.repeats;
        const asked = waiting ?? exchangeOf(message, first);
        if (isStart(message) || !(asked.question || asked.file)) return;
        const old = waiting ?? history.prepareFor(message.id, revision);
        try {
          budget.checkQuestion(asked.question + (asked.file?.name ?? ''));
          const exchanges = [...history.before(old), asked];
          yield* answer(exchanges, allowedTools(frame, allowed), { turn, onActivity, call });
        } finally {
          if (holdsSecret(message) && !waiting) asked.question = secretNote;
          // The model should know as much of its answer as the visitor saw.
          if (!waiting) record(history, asked, old, call?.stopped.aborted);
          await save();
        }
      },
    };
  },
});
