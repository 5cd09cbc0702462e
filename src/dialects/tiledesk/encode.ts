import { isRecord, type JsonObject } from '../../model/json.js';
import type { Outgoing, UploadedFile, Utterance } from '../../model/outgoing.js';

type Body = JsonObject & { readonly attributes?: JsonObject };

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

function bodyOf(utterance: Utterance, action?: string): Body {
  switch (utterance.kind) {
    case 'start':
      return { text: 'start', attributes: { subtype: 'info', preChatForm: utterance.values } };
    case 'choice':
      return { text: utterance.text, metadata: action ? undefined : { button: true } };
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
      return { text: utterance.text, attributes: { form: utterance.values } };
    case 'payload': {
      const { payload, text } = utterance;
      return { text: typeof payload === 'string' ? payload : (text ?? JSON.stringify(payload)) };
    }
    case 'text':
      return { text: utterance.text };
  }
}

export function encode({ utterance, visitor, page }: Outgoing): JsonObject {
  if (utterance.kind === 'payload' && isRecord(utterance.payload)) {
    return utterance.payload;
  }
  const { dialect, value } = utterance.reply ?? {};
  const action = dialect === 'tiledesk' && typeof value === 'string' ? value : undefined;
  const body = bodyOf(utterance, action);
  const attributes = {
    action,
    subtype: utterance.hidden ? 'info' : undefined,
    ...body.attributes,
    userFullname: visitor.name,
    userEmail: visitor.email,
    requester_id: visitor.id,
    payload: visitor.data,
    sourcePage: page?.url,
    sourceTitle: page?.title,
    lang: page?.lang,
  };
  // The round trip drops the keys that have no value.
  const json = JSON.stringify({ type: 'text', ...body, senderFullname: visitor.name, attributes });
  return JSON.parse(json) as JsonObject;
}
