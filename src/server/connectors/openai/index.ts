import { Field } from '../../../dialects/field.js';
import { Fault } from '../../../model/fault.js';
import { parseJson, type JsonObject } from '../../../model/json.js';
import type { VisitorMessage } from '../../conversation.js';
import { key, readKeys } from '../../config-keys.js';
import { attachmentIn } from '../common/utterance.js';
import { defineConnector, type FetchOptions, type Tools } from '../connector.js';
import { expectOk, isStart } from '../http.js';
import { codeOf, piecesOf } from './answer.js';
import { Budget, budgetKeys } from './budget.js';

/** One question and its answer, as the conversation keeps them. */
type Exchange = {
  /** Of the message that first asked it. */
  readonly id: string;
  readonly question: string;
  readonly file?: { readonly url: string; readonly name: string };
  /** Empty when the visitor stopped it before its first word. */
  readonly answer: string;
};

type Content = string | JsonObject[];

/** Only the latest files are sent again with each question. */
const filesSent = 3;
/** A model may reason for minutes before its first word, and is not silent meanwhile. */
const typingEveryMs = 5000;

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

function exchangeOf(message: VisitorMessage): Exchange {
  const frame = new Field(message);
  const { source: url, name = 'file', caption = '' } = attachmentIn(frame);
  const id = frame.get('attributes').get('repeats').text() ?? message.id;
  return { id, question: caption.trim(), file: url ? { url, name } : undefined, answer: '' };
}

/** Files go inline, from the relay's own store: a visitor cannot make the provider fetch a URL. */
async function contentOf({ question, file }: Exchange, tools?: Tools): Promise<Content> {
  if (!file) return question;
  const upload = await tools?.upload(file.url);
  const text = `${question}\n[Attached file: ${file.name}]`.trim();
  if (!upload || !/^(image\/(png|jpeg|gif|webp)|application\/pdf)$/.test(upload.type)) return text;
  const url = `data:${upload.type};base64,${(await upload.read()).toString('base64')}`;
  return [
    { type: 'text', text },
    upload.type === 'application/pdf'
      ? { type: 'file', file: { filename: file.name, file_data: url } }
      : { type: 'image_url', image_url: { url } },
  ];
}

function joined(contents: readonly Content[]): Content {
  if (contents.every((content) => typeof content === 'string')) return contents.join('\n\n');
  return contents.flatMap((text) => (typeof text === 'string' ? { type: 'text', text } : text));
}

/** The newest exchanges that fit. */
function trimmed(history: readonly Exchange[], mostChars: number): Exchange[] {
  let chars = 0;
  const tooOld = history.findLastIndex(
    ({ question, answer, file }) =>
      (chars += question.length + answer.length + (file?.url.length ?? 0)) > mostChars,
  );
  return history.slice(tooOld + 1);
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
    ...budgetKeys,
  },
  create({ url, model, apiKey, system, params, headers, files, historyChars, ...limits }, tools) {
    const fields = readParams(params);
    const budget = new Budget(limits, tools);
    const endpoint = new URL(url);
    endpoint.pathname = endpoint.pathname.replace(
      /(\/chat\/completions)?\/?$/,
      '/chat/completions',
    );

    async function ask(exchanges: readonly Exchange[], watch: FetchOptions): Promise<Response> {
      const inline = files ? exchanges.filter(({ file }) => file).slice(-filesSent) : [];
      const messages: JsonObject[] = system ? [{ role: 'system', content: system }] : [];
      // Many models refuse two questions in a row, so a stopped one goes with the next.
      let unanswered: Content[] = [];
      for (const exchange of exchanges) {
        unanswered.push(await contentOf(exchange, inline.includes(exchange) ? tools : undefined));
        if (!exchange.answer && exchange !== exchanges.at(-1)) continue;
        messages.push({ role: 'user', content: joined(unanswered) });
        if (exchange.answer) messages.push({ role: 'assistant', content: exchange.answer });
        unanswered = [];
      }
      const response = await tools.fetch(endpoint, {
        headers: { ...(apiKey && { authorization: `Bearer ${apiKey}` }), ...headers },
        body: JSON.stringify({ stream: true, ...fields, model, messages }),
        ...watch,
      });
      return expectOk(response, response.ok ? '' : codeOf(parseJson(await response.text())));
    }

    return {
      answersInTurn: true,
      generates: true,
      textOnly: !files,
      async *message(message, turn, heard, call) {
        const asked = exchangeOf(message);
        if (isStart(message) || !(asked.question || asked.file)) return;
        budget.checkQuestion(asked.question + (asked.file?.name ?? ''));
        const kept = ((await turn.get('history')) ?? []) as Exchange[];
        // A question comes again after a crash, Regenerate or Retry.
        const history = kept.at(-1)?.id === asked.id ? kept.slice(0, -1) : kept;
        let answer = '';
        let typed = 0;
        let endCall: (() => void) | undefined;
        const hangUp = new AbortController();
        const signal = AbortSignal.any([
          turn.signal,
          hangUp.signal,
          ...(call ? [call.stopped] : []),
        ]);
        try {
          signal.throwIfAborted();
          endCall = await budget.beginCall(call?.accounts ?? [], signal, heard);
          for await (const piece of piecesOf(await ask([...history, asked], { signal, heard }))) {
            if (typeof piece !== 'string') {
              if (answer) yield { done: true, sources: piece };
            } else if (piece) {
              const first = !answer;
              const delta = piece.slice(0, limits.answerChars - answer.length);
              answer += delta;
              yield first ? { delta, generated: true } : delta;
              if (delta !== piece) throw new Fault('cut', 'The answer reached bot.answerChars.');
            } else if (!answer && Date.now() - typed > typingEveryMs) {
              typed = Date.now();
              yield { control: 'typing', on: true };
            }
          }
          if (!answer) throw new Fault('server', 'The model answered with no text.');
        } catch (error) {
          if (!call?.stopped.aborted) throw error;
          if (!answer) yield { control: 'typing', on: false };
        } finally {
          const stopped = call?.stopped.aborted;
          endCall?.();
          // Also hangs up on a model whose answer was left unread.
          hangUp.abort();
          // The model should know as much of its answer as the visitor saw. A question that
          // failed is left out, since it might fail every later one too.
          const all = answer || stopped ? [...history, { ...asked, answer }] : history;
          if (all !== kept) await turn.set('history', trimmed(all, historyChars));
        }
      },
    };
  },
});
