import { isRecord, type JsonObject } from '../../model/json.js';
import type { Outgoing, UploadedFile, Utterance } from '../../model/outgoing.js';

type Body = JsonObject & { readonly attributes?: JsonObject };

/** Wraps `body` in what every message carries. Typed text, a press and the start have no body. */
function withEnvelope({ utterance, visitor, page }: Outgoing, body?: Body): JsonObject {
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

/** A URL as it stands between the brackets of a Markdown link. */
export const linkTarget = (url: string): string =>
  url.replace(/[ ()<>]/g, (mark) => `%${mark.charCodeAt(0).toString(16)}`);

function fileBody({ url, name, mime, bytes, width, height }: UploadedFile, caption = ''): Body {
  const metadata = { name, src: url, downloadURL: url, type: mime, size: bytes, width, height };
  if (/^image\/(?!svg)/.test(mime)) return { type: 'image', text: caption, metadata };
  // The link is for agents' consoles, which show only the text of a file message.
  const linked = !mime.startsWith('audio/') && !url.startsWith('data:');
  const link = linked ? `[${name.replace(/[[\]\\<`*]/g, '\\$&')}](${linkTarget(url)})` : '';
  return { type: 'file', text: `${link}\n${caption}`.trim(), metadata };
}

function bodyOf(utterance: Utterance): Body | undefined {
  switch (utterance.kind) {
    case 'file':
      return fileBody(utterance.file, utterance.text);
    case 'location': {
      const { latitude, longitude } = utterance;
      return {
        text: `${latitude},${longitude}`,
        attributes: { location: { latitude, longitude } },
      };
    }
    case 'form':
      return { attributes: { form: utterance.values } };
    case 'payload': {
      const { payload, text } = utterance;
      return { text: typeof payload === 'string' ? payload : (text ?? JSON.stringify(payload)) };
    }
    default:
      return undefined;
  }
}

export function encode(outgoing: Outgoing): JsonObject {
  const { utterance } = outgoing;
  return utterance.kind === 'payload' && isRecord(utterance.payload)
    ? utterance.payload
    : withEnvelope(outgoing, bodyOf(utterance));
}
