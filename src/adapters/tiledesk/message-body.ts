import { encode } from '../../dialects/tiledesk/encode.js';
import { isRecord, parseJson, type JsonObject } from '../../model/json.js';
import type { Visitor } from '../../model/message.js';
import type { Outgoing } from '../../model/outgoing.js';
import type { SessionContext } from './context.js';
import { departmentsOf, type Department } from './project.js';

export type MessageBody = JsonObject & { readonly attributes: JsonObject };

export const filledText = (value: unknown): string | undefined =>
  (typeof value === 'string' && value.trim()) || undefined;

/** The one that was chosen or is the only choice, or else the project's default. */
export function departmentOf({
  settings,
  record,
  account,
}: SessionContext): Department | undefined {
  const { project } = account;
  const named = record.value.department ?? settings.option('department');
  const [first, ...others] = departmentsOf(project, named);
  return others.length ? project.departments.find(({ isDefault }) => isDefault) : first;
}

/** What the page knows wins over the pre-chat form, which wins over the account. */
export function visitorOf({ host, record, account }: SessionContext): Visitor {
  const known = host.visitor();
  const { answers } = record.value;
  return {
    ...known,
    name: known.name ?? filledText(answers?.userFullname) ?? account.name,
    email: known.email ?? filledText(answers?.userEmail) ?? account.email,
  };
}

/** A message as the vendor's widget publishes it. */
export function messageBody(context: SessionContext, outgoing: Outgoing): MessageBody {
  const { settings, record, account } = context;
  const { project } = account;
  const { utterance, id } = outgoing;
  const visitor = visitorOf(context);
  const department = departmentOf(context);
  const ownersAttributes = parseJson(settings.option('message-attributes') ?? '');
  const { type = 'text', text = '', metadata, attributes } = encode({ ...outgoing, visitor });
  const name = visitor.name ?? visitor.email ?? project.label('GUEST_LABEL') ?? 'Guest';
  const downloadURL =
    utterance.kind === 'file' && utterance.file.url.replace('/files?', '/files/download?');
  return {
    type,
    text,
    metadata: downloadURL
      ? { ...(metadata as JsonObject), downloadURL, uid: id }
      : (metadata ?? ''),
    sender_fullname: name,
    recipient_fullname: name,
    channel_type: 'group',
    attributes: {
      ipAddress: project.visitorIp,
      ...(isRecord(ownersAttributes) && (ownersAttributes as JsonObject)),
      client: globalThis.navigator?.userAgent,
      departmentId: department?.id,
      departmentName: department?.name,
      userFullname: visitor.name,
      userEmail: visitor.email,
      payload: visitor.data ?? [],
      lang: settings.lang,
      ...(isRecord(attributes) && attributes),
      preChatForm: record.value.answers,
      projectId: project.id,
      requester_id: account.user,
      tempUID: id,
    },
  };
}
