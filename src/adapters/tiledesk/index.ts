import type { Field } from '../../dialects/field.js';
import type { CreateAdapter } from '../../model/adapter.js';
import { Fault, type FaultCode } from '../../model/fault.js';
import { causeOf, isRecord, parseJson } from '../../model/json.js';
import { createRedial } from '../redial.js';
import { transfer } from '../upload.js';
import { pageToken, signIn, type Account } from './account.js';
import { connectBroker, type Broker } from './broker.js';
import { tellPage } from './happenings.js';
import { isId } from './server.js';
import { speak, type Line } from './speaker.js';
import { openThread, type Thread } from './thread.js';
import { subjectOf } from './token.js';

const asFault = (error: unknown): Fault =>
  error instanceof Fault ? error : new Fault('unreachable', causeOf(error));

/** A direct connection to a Tiledesk project, in the cloud or self-hosted. */
export const createTiledeskAdapter: CreateAdapter = (host, settings) => {
  const projectId = settings.option('project')?.trim();
  if (!isId(projectId))
    throw new Error('the tiledesk adapter needs a project id in the attribute project');
  const named = settings.option('conversation');
  if (named && !isId(named)) throw new Error('the attribute conversation is not a Tiledesk id');
  const life = new AbortController();
  const { signal } = life;
  const redial = createRedial(dial, signal);
  /** Kept across connections, until one fails. */
  let session: { account: Account; thread: Thread } | undefined;
  let line: Line | undefined;
  /** Resolves to the reason when it fails. */
  let attempt: Promise<Fault | undefined>;
  let dialling = false;
  /** The kind of the outage that the owner has been told of. */
  let reported: FaultCode | undefined;
  let failedCatchUp = false;
  const reread = createRedial(() => void (line && catchUp(line.thread)), signal);

  /** New messages still show while the history cannot be read. */
  async function catchUp(thread: Thread): Promise<void> {
    try {
      await thread.catchUp();
      failedCatchUp = false;
    } catch (error) {
      if (signal.aborted) return;
      if (!failedCatchUp) host.report(asFault(error));
      failedCatchUp = true;
      reread.later();
    }
  }

  async function connect(project: string): Promise<void> {
    if (!session) {
      const account = await signIn(host, settings, project, signal);
      session = { account, thread: openThread(host, settings, account) };
      tellPage('onAuthStateChanged', { event: 'online', isLogged: true, user_id: account.user });
    }
    const { account, thread } = session;
    /** What arrives while the history is read, so that what was missed comes first. */
    let held: [string, Field][] | undefined = [];
    let wasLost = false;

    function heard(topic: string, payload: Field): void {
      if (held) return void held.push([topic, payload]);
      const id = thread.hear(topic, payload);
      if (isId(id)) broker.tell(`messages/${account.request}/${id}/update`, { status: 200 });
    }

    function lost(): void {
      wasLost = true;
      if (!line) return;
      line = undefined;
      host.status('connecting');
      redial.later();
    }

    const broker: Broker = await connectBroker(account, { heard, lost }, signal);
    thread.greet();
    await catchUp(thread);
    signal.throwIfAborted();
    const early = held;
    held = undefined;
    for (const news of early) heard(...news);
    if (wasLost) throw new Fault('unreachable', 'The MQTT connection closed as it began');
    line = { account, broker, thread };
  }

  function dial(): void {
    // A send may have dialled already, ahead of the timer.
    if (line || dialling) return;
    dialling = true;
    attempt = connect(projectId as string)
      .finally(() => (dialling = false))
      .then(
        () => {
          reported = undefined;
          redial.connected();
          host.able({ upload: true });
          host.status('online');
          return undefined;
        },
        (error) => {
          const fault = asFault(error);
          if (signal.aborted) return fault;
          session = undefined;
          // The visitor is told of a refusal. For the rest, "offline" says it all.
          const denied = fault.code === 'denied';
          host.status(denied ? 'connecting' : 'offline');
          if (reported !== fault.code) host.report(fault, denied);
          reported = fault.code;
          redial.later(fault.options.retryAfterMs);
          return fault;
        },
      );
  }

  /** The connection, as the visitor whom the page's token names now. Nothing has left if it rejects. */
  async function ready(): Promise<Line> {
    const token = await pageToken(settings);
    await attempt;
    const isAnother = line && token && subjectOf(token) !== line.account.subject;
    if (isAnother) {
      session = undefined;
      line?.broker.close();
    }
    if (isAnother || reported === 'denied') dial();
    const fault = await attempt;
    if (line && !signal.aborted) return line;
    const cause = fault?.message ?? 'There is no connection to Tiledesk';
    const denied = fault?.code === 'denied';
    throw new Fault(denied ? 'denied' : 'unreachable', cause, { resend: !denied });
  }

  globalThis.addEventListener?.('offline', () => line?.broker.close(), { signal });
  host.status('connecting');
  dial();
  return {
    send: async (outgoing) => void (await speak(host, settings, await ready(), outgoing)),
    read: () =>
      line?.broker.tell(`conversations/${line.account.request}/update`, { is_new: false }),
    close: () => life.abort(),
    async upload(file, options) {
      const { addresses, token } = (await ready()).account;
      const form = new FormData();
      form.append('file', file);
      const url = `${addresses.api}${projectId}/files/chat`;
      const xhr = await transfer(url, form, { ...options, headers: { Authorization: token } });
      const answer = parseJson(xhr.responseText);
      if (isRecord(answer) && typeof answer.filename === 'string') {
        return `${addresses.api}files?path=${encodeURIComponent(answer.filename)}`;
      }
      throw new Fault('server', `${url} answered an upload without a filename`);
    },
  };
};
