import type { JsonObject } from '../../model/json.js';
import type { Outgoing } from '../../model/outgoing.js';

export type Body = JsonObject & { readonly attributes?: JsonObject };

/** Wraps `body` in what every message carries. Typed text, a press and the start have no body. */
export function withEnvelope({ utterance, visitor, page }: Outgoing, body?: Body): JsonObject {
  const { dialect, value } = utterance.reply ?? {};
  const action = dialect === 'tiledesk' && typeof value === 'string' ? value : undefined;
  const starts = utterance.kind === 'start';
  const message = {
    type: 'text',
    text: starts ? 'start' : 'text' in utterance ? utterance.text : '',
    metadata: utterance.kind === 'choice' && !action ? { button: true } : undefined,
    ...body,
    senderFullname: visitor.name,
    attributes: {
      action,
      subtype: starts || utterance.hidden ? 'info' : undefined,
      repeats: utterance.repeats,
      edits: utterance.edits,
      preChatForm: starts ? utterance.values : undefined,
      ...body?.attributes,
      userFullname: visitor.name,
      userEmail: visitor.email,
      requester_id: visitor.id,
      payload: visitor.data,
      sourcePage: page?.url,
      sourceTitle: page?.title,
      lang: page?.lang,
    },
  };
  // The round trip drops the keys that have no value.
  return JSON.parse(JSON.stringify(message)) as JsonObject;
}
