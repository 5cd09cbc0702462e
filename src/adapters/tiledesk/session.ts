import type { Field } from '../../dialects/field.js';
import type { AdapterHost, AdapterSettings } from '../../model/adapter.js';
import { Fault } from '../../model/fault.js';
import { causeOf } from '../../model/json.js';
import { createRedial } from '../redial.js';
import { signIn } from './account.js';
import { connectBroker, type Broker } from './broker.js';
import type { SessionContext } from './context.js';
import { chooseRequestId } from './conversation-id.js';
import { hasList, ListWatcher } from './list-watcher.js';
import { firePageEvent } from './page-events.js';
import { Receiver } from './receiver.js';
import type { TiledeskRecord } from './record.js';
import { Sender } from './sender.js';
import { isId } from './server.js';
import { StartGate } from './start-gate.js';

/** A signed-in visitor with an MQTT connection, whose log is up to date. */
export interface Session extends SessionContext {
  readonly broker: Broker;
  readonly sender: Sender;
}

/** Resolves after the first attempt, so that new messages show while the history cannot be read. */
function readHistory({ host, account, signal }: SessionContext, receiver: Receiver): Promise<void> {
  const retry = createRedial(() => void attempt(), signal);
  let hasReported = false;

  async function attempt(): Promise<void> {
    try {
      await receiver.catchUp();
    } catch (error) {
      if (signal.aborted) return;
      if (account.hasNumericId && (error as Fault).code === 'denied') {
        const cause = 'Tiledesk gives no history to a user whose _id is a number';
        return host.report(new Fault('denied', `${cause}. Sign it as a string`));
      }
      if (!hasReported) host.report(new Fault('server', `No history: ${causeOf(error)}`));
      hasReported = true;
      retry.later();
    }
  }
  return attempt();
}

/** `lifetime` ends the session, and is aborted when the connection is lost. */
export async function openSession(
  host: AdapterHost,
  settings: AdapterSettings,
  record: TiledeskRecord,
  projectId: string,
  lifetime: AbortController,
): Promise<Session> {
  const { signal } = lifetime;
  const account = await signIn(settings, record, projectId, signal);
  const requestId = await chooseRequestId(host, settings, record, account);
  firePageEvent('onAuthStateChanged', { user_id: account.user });
  const context = { host, settings, record, account, requestId, signal };
  const gate = new StartGate(context);
  const receiver = new Receiver(context, gate);
  const list = new ListWatcher(context);
  /** Publications are handled in order, and after the history, so that what was missed comes first. */
  let startQueue = (): void => undefined;
  let queue = new Promise<void>((resolve) => (startQueue = resolve));

  async function handle(topic: string, payload: Field): Promise<void> {
    if (signal.aborted) return;
    list.observe(topic);
    const messageId = await receiver.receive(topic, payload);
    if (isId(messageId)) broker.markReceived(requestId, messageId);
  }

  const endSession = (): void => lifetime.abort();
  // When a message's code does not load, the next session finds that message in the history.
  const onPublish = (topic: string, payload: Field): void =>
    void (queue = queue.then(() => handle(topic, payload)).catch(endSession));
  const broker = await connectBroker(account, { onPublish, onClose: endSession }, signal);
  receiver.showControls();
  // History raises no unread count here, so nothing else would tell the server that it is read.
  if (record.value.adopted && hasList(settings)) broker.markRead(requestId);
  await readHistory(context, receiver);
  if (signal.aborted) throw new Fault('unreachable', 'The MQTT connection closed as it began');
  receiver.setBanned(account.project.bannedUsers.includes(account.user));
  startQueue();
  await queue;
  list.offer();
  return { ...context, broker, sender: new Sender(context, broker, receiver, gate) };
}
