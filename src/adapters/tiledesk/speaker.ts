import { encode } from '../../dialects/tiledesk/encode.js';
import type { AdapterHost, AdapterSettings } from '../../model/adapter.js';
import { isRecord, parseJson, type JsonObject } from '../../model/json.js';
import type { Visitor } from '../../model/message.js';
import type { FormValues, Outgoing } from '../../model/outgoing.js';
import { AWAIT_MS, awaitReply, expectsReply } from '../wire.js';
import type { Account } from './account.js';
import type { Broker } from './broker.js';
import { tellPage } from './happenings.js';
import { ASKER, DEPARTMENT, departmentsOf, intakeOf } from './intake.js';
import { recall, remember } from './memo.js';
import type { Department } from './project.js';
import type { Thread } from './thread.js';

/** One connection, ready for use. */
export interface Line {
  readonly account: Account;
  readonly broker: Broker;
  readonly thread: Thread;
}

const textIn = (value: unknown): string | undefined =>
  (typeof value === 'string' && value.trim()) || undefined;

/** Takes what the visitor says or does to the place where Tiledesk wants it. */
export function speak(
  host: AdapterHost,
  settings: AdapterSettings,
  { account, broker, thread }: Line,
  outgoing: Outgoing,
): Promise<unknown> {
  const { project, request } = account;
  const { utterance } = outgoing;
  const participants = settings.option('participants')?.match(/[^\s,]+/g) ?? [];

  function department(): Department | undefined {
    const [first, ...others] = departmentsOf(
      project,
      recall(host).department ?? settings.option('department'),
    );
    return others.length ? project.departments.find(({ isDefault }) => isDefault) : first;
  }

  function visitor(): Visitor {
    const known = host.visitor();
    const { answers } = recall(host);
    return {
      ...known,
      name: known.name ?? textIn(answers?.userFullname) ?? account.name,
      email: known.email ?? textIn(answers?.userEmail) ?? account.email,
    };
  }

  function bodyOf(said = utterance): JsonObject & { attributes: JsonObject } {
    const who = visitor();
    const extra = parseJson(settings.option('message-attributes') ?? '');
    const {
      type = 'text',
      text = '',
      metadata,
      attributes,
    } = encode({ ...outgoing, utterance: said, visitor: who });
    const name = who.name ?? who.email ?? project.label('GUEST_LABEL') ?? 'Guest';
    const download = said.kind === 'file' && said.file.url.replace('/files?', '/files/download?');
    return {
      type,
      text,
      metadata: download
        ? { ...(metadata as JsonObject), downloadURL: download, uid: outgoing.id }
        : (metadata ?? ''),
      sender_fullname: name,
      recipient_fullname: name,
      channel_type: 'group',
      attributes: {
        ...(isRecord(extra) && (extra as JsonObject)),
        client: globalThis.navigator?.userAgent,
        departmentId: department()?.id,
        departmentName: department()?.name,
        userFullname: who.name,
        userEmail: who.email,
        payload: who.data ?? [],
        lang: settings.lang,
        ...(isRecord(attributes) && attributes),
        preChatForm: recall(host).answers,
        projectId: account.projectId,
        requester_id: account.user,
        tempUID: outgoing.id,
      },
    };
  }

  /** Noted before the server hears, so that a reload in between still reads the history. */
  function markBegun(): void {
    if (recall(host).begun) return;
    const bot = participants.length
      ? participants.some((id) => id.startsWith('bot_'))
      : department()?.hasBot;
    remember(host, { begun: true, bot });
    thread.greet();
    tellPage('onNewConversation', { newConvId: request });
  }

  /** Tiledesk transmits no typing, so dots show whenever a bot is about to answer. */
  const showDots = (): void => (recall(host).bot ? awaitReply(host, AWAIT_MS) : undefined);

  async function post(said = utterance): Promise<void> {
    if (thread.has(outgoing.id)) return;
    markBegun();
    if (expectsReply(outgoing)) showDots();
    const message = bodyOf(said);
    tellPage('onBeforeMessageSend', { message });
    await broker.post(message);
    tellPage('onAfterMessageSend', { message });
  }

  /** Makes the server open the conversation, and its bot greet. */
  async function open(): Promise<void> {
    const hidden = settings.option('hidden-message');
    const text = `/${hidden?.replace(/^\//, '')}`;
    const { attributes, sender_fullname } = bodyOf({ kind: 'text', text });
    const { userFullname: fullname, userEmail: email, departmentId } = attributes;
    const shared = { participants, language: settings.lang };
    markBegun();
    showDots();
    if (hidden) {
      const info = { ...attributes, subtype: 'info' };
      const body = { ...shared, text, senderFullname: sender_fullname, departmentid: departmentId };
      await account.api('POST', `requests/${request}/messages`, {
        ...body,
        type: 'text',
        preflight: true,
        attributes: info,
      });
    } else {
      const about = { ...shared, request_id: request, department: departmentId, fullname, email };
      const event = {
        ...about,
        subtype: 'info',
        attributes: { ...attributes, tempUID: undefined },
      };
      await account.api('POST', 'events', { name: 'new_conversation', attributes: event });
    }
    remember(host, { opened: true });
  }

  async function start(values?: FormValues): Promise<void> {
    if (recall(host).opened) return;
    if (values) remember(host, { answers: values });
    const hasAsked = !!values || settings.option('pre-chat') !== undefined;
    const intake = intakeOf(project, settings, visitor(), hasAsked);
    if (intake) host.deliver({ ...intake, id: `${request}:intake` });
    else await open();
  }

  async function admit(values: FormValues | undefined, chosen: unknown): Promise<void> {
    const { [DEPARTMENT]: selected, ...answers } = values ?? {};
    remember(host, { department: textIn(chosen ?? selected), ...(values && { answers }) });
    const { name, email } = visitor();
    const told = {
      name: textIn(answers.userFullname) ?? name,
      email: textIn(answers.userEmail) ?? email,
    };
    host.deliver({
      events: [
        { type: 'profile', visitor: told },
        { type: 'input', input: {} },
      ],
    });
    if (!recall(host).opened) await open();
    const text = textIn(answers.firstMessage);
    if (text) await post({ kind: 'text', text });
  }

  const values = 'values' in utterance ? utterance.values : undefined;
  const { dialect, value } = utterance.reply ?? {};
  const asked = dialect === ASKER && isRecord(value) ? value : {};
  if (asked.ask === 'intake') return admit(values, asked.department);
  if (asked.ask === 'rating') {
    const body = { rating: values?.score, rating_message: values?.comment ?? '' };
    return account.api('PATCH', `requests/${request}/rating`, body);
  }
  if (asked.ask === 'close') {
    return account.api('PUT', `requests/${request}/closeg`, {}).then(() => thread.end());
  }
  return utterance.kind === 'start' ? start(values) : post();
}
