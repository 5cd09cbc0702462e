import type { Question, Reader } from '../../dialects/turns/turn.js';
import type { Writer } from '../../dialects/turns/writer.js';
import type { Adapter, AdapterHost, AdapterSettings } from '../../model/adapter.js';
import { Fault } from '../../model/fault.js';
import { randomId } from '../../model/id.js';
import { causeOf, type JsonObject } from '../../model/json.js';
import type { Outgoing } from '../../model/outgoing.js';
import { pause } from '../pause.js';
import { request } from '../request.js';
import { attach } from './files.js';
import { outcomeOf, questionOf, setOutcome } from './history.js';
import { readRecords } from './records.js';
import { openReply, showDots, type Reply, type ReplyFormat } from './reply.js';

/** What sets one backend apart from the others that answer each request with a stream. */
export interface Backend extends ReplyFormat {
  /** The endpoint by default. */
  readonly url?: string;
  readonly accept?: string;
  /** Whether a file may go as a link to `upload-url`, or only inside the request. None by default. */
  readonly files?: 'linked' | 'inline';
  /** Asking again would repeat what the bot did, so there is no Regenerate. */
  readonly hasSideEffects?: boolean;
  /** It is sent the whole conversation each time, so an earlier question can be edited. */
  readonly takesHistory?: boolean;
  /** Its own verdict on a request that failed. */
  mapFault?(fault: Fault): Fault;
  body(question: Question): JsonObject | FormData;
  reader(writer: Writer, question: Question): Reader;
}

/** Posts with the owner's headers. Rejects with a `Fault`. */
export async function post(
  settings: AdapterSettings,
  { url = settings.endpoint, accept = 'text/event-stream' }: Pick<Backend, 'url' | 'accept'>,
  body: JsonObject | FormData,
  signal: AbortSignal,
): Promise<Response> {
  if (!settings.endpoint) throw new Fault('unreachable', 'The endpoint attribute is missing');
  const headers = new Headers({ accept, 'content-type': 'application/json' });
  try {
    for (const [name, value] of Object.entries(await settings.headers())) headers.set(name, value);
  } catch (error) {
    throw new Fault('denied', `The token or headers failed: ${causeOf(error)}`);
  }
  // A form's content type carries its boundary, which only the browser knows.
  if (body instanceof FormData) headers.delete('content-type');
  return request(url, {
    method: 'POST',
    headers,
    body: body instanceof FormData ? body : JSON.stringify(body),
    credentials: settings.option('credentials') === 'include' ? 'include' : undefined,
    signal,
  }).catch((fault: Fault) => {
    const { retryAfterMs } = fault.options;
    if (retryAfterMs) fault.message += ` (Retry-After: ${Math.ceil(retryAfterMs / 1000)} s)`;
    throw fault;
  });
}

/** Shows again why the last question has no reply, since the chat's own fault is not stored. */
function restoreFault(host: AdapterHost): void {
  const outcome = outcomeOf(host);
  const isUnanswered = host.messages().at(-1)?.status === 'sent';
  if (!outcome || !isUnanswered) return setOutcome(host, undefined);
  if (outcome !== 'awaited') {
    return host.deliver({ events: [{ type: 'done', id: randomId(), fault: outcome }] });
  }
  setOutcome(host, 'cut');
  host.report(new Fault('cut', 'The page was left before a reply began'), true);
}

/** One request a message, one reply at a time. A message sent meanwhile waits for the reply's end. */
export function createTurnAdapter(
  host: AdapterHost,
  settings: AdapterSettings,
  backend: Backend,
): Adapter & Required<Pick<Adapter, 'stop'>> {
  const lifetime = new AbortController();
  let idle = Promise.resolve();
  let stop: (() => void) | undefined;
  let lastAsked: Question | undefined;
  let notBefore = 0;

  /** Files picked together are one question, which goes out with the last of them. */
  function moreFilesFollow({ id, utterance, followUp }: Outgoing): boolean {
    if (utterance.kind !== 'file' || utterance.text || followUp) return false;
    const messages = host.messages();
    const next = messages[messages.findIndex((message) => message.id === id) + 1];
    return next?.status === 'sending' && next.blocks.some((block) => 'url' in block);
  }

  async function follow(response: Response, reply: Reply, turn: AbortController): Promise<void> {
    // The body is read to its end even after the reply's, since a server may be saving the chat.
    const error = await readRecords(
      response,
      (text) => turn.signal.aborted || reply.take(text),
    ).catch((error: unknown) => error);
    if (!turn.signal.aborted) reply.finish(error);
  }

  async function ask(outgoing: Outgoing): Promise<void> {
    const before = idle;
    let ended = (): void => undefined;
    const over = (idle = new Promise((resolve) => (ended = resolve)));
    const turn = new AbortController();
    const { signal } = turn;
    let reply: Reply | undefined;
    lifetime.signal.addEventListener('abort', () => turn.abort(), { signal });
    signal.addEventListener('abort', ended);
    try {
      await before;
      // Waits one task, so that the log has the last reply's end and any further files.
      await pause(0, signal);
      if (lifetime.signal.aborted)
        throw new Fault('unreachable', 'The chat was closed', { resend: true });
      if (moreFilesFollow(outgoing)) return turn.abort();
      const question = (lastAsked = questionOf(host, settings, outgoing, lastAsked));
      const replyContext = { replyTo: outgoing.id, question, ended };
      const open = (): Reply =>
        openReply(host, backend, (writer) => backend.reader(writer, question), replyContext);
      stop = () => {
        // Stopped before its first word, a reply is still marked as stopped.
        if (!signal.aborted) (reply ?? open()).stop();
        turn.abort();
      };
      setOutcome(host, undefined);
      showDots(host, true);
      if (notBefore > Date.now()) await pause(notBefore - Date.now(), signal);
      const response = await post(settings, backend, backend.body(question), signal);
      reply = open();
      void Promise.all([follow(response, reply, turn), over]).then(() => turn.abort());
    } catch (error) {
      const stopped = signal.aborted && !lifetime.signal.aborted;
      turn.abort();
      if (stopped) return;
      if (!(error instanceof Fault)) throw error;
      const wait = outgoing.followUp && error.options.retryAfterMs;
      if (!wait) throw backend.mapFault?.(error) ?? error;
      // Waited for here and not in the outbox, so that the visitor has dots and can press Stop.
      notBefore = Date.now() + Math.min(wait, 60_000);
      throw new Fault(error.code, error.message);
    }
  }

  const uploadUrl = backend.files === 'linked' ? settings.option('upload-url') : undefined;
  // Only the owner knows whether the model or workflow takes files.
  const upload = !!backend.files && !!(uploadUrl ?? settings.option('accept'));
  host.setAbilities({
    stop: true,
    regenerate: !backend.hasSideEffects,
    edit: backend.takesHistory,
    upload,
  });
  host.status('online');
  restoreFault(host);

  return {
    signsEachRequest: true,
    // None of these backends speaks first, and a made-up question would cost the owner money.
    send: async (outgoing) => (outgoing.utterance.kind === 'start' ? undefined : ask(outgoing)),
    stop: () => stop?.(),
    upload: (file, options) => attach(file, uploadUrl, settings, options),
    close: () => lifetime.abort(),
  };
}
