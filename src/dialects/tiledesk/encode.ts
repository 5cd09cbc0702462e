import { isRecord, type JsonObject } from '../../model/json.js';
import type { Outgoing, UploadedFile, Utterance } from '../../model/outgoing.js';
import { withEnvelope, type Body } from './envelope.js';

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
