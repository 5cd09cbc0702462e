import type { Reply } from '../../model/buttons.js';
import { isRecord, type Json, type JsonObject } from '../../model/json.js';
import type { Outgoing, Utterance } from '../../model/outgoing.js';
import { mimeOf, plainText } from './document.js';

/** The content of a LIME message. */
export type Answer = {
  readonly type: string;
  readonly content: Json;
  readonly metadata?: JsonObject;
};

/** A reply that sends `answer`, or without one whatever the visitor types, picks or shares. */
export function replyWith(answer?: Answer): Reply {
  return { dialect: 'lime', value: answer };
}

export function textAnswer(content: string, metadata?: JsonObject): Answer {
  return { type: plainText, content, metadata };
}

function isAnswer(value: unknown): value is Answer {
  return isRecord(value) && typeof value.type === 'string' && 'content' in value;
}

/** Servers keep the label beside the value, so that their history shows what was pressed. */
function labelled(answer: Answer, label: string | undefined): Answer {
  if (!label || answer.content === label) return answer;
  return { ...answer, metadata: { ...answer.metadata, '#blip.payload.content': label } };
}

function answerOf(utterance: Utterance): Answer {
  switch (utterance.kind) {
    case 'start':
      return textAnswer('start');
    case 'text':
      return utterance.secret
        ? { type: mimeOf('sensitive'), content: { type: plainText, value: utterance.text } }
        : textAnswer(utterance.text);
    case 'choice': {
      const { reply, text } = utterance;
      const own = reply?.dialect === 'lime' ? reply.value : undefined;
      return isAnswer(own) ? labelled(own, text) : textAnswer(text);
    }
    case 'file': {
      const { url: uri, mime: type, bytes: size, name: title, width, height } = utterance.file;
      const aspectRatio = width && height ? `${width}:${height}` : undefined;
      const content = { uri, type, size, title, text: utterance.text || undefined, aspectRatio };
      return { type: mimeOf('media-link'), content };
    }
    case 'location': {
      const { latitude, longitude } = utterance;
      return { type: mimeOf('location'), content: { latitude, longitude } };
    }
    case 'form': {
      // The one form that LIME has is a survey, whose answer is the score as text.
      const { values, text, reply } = utterance;
      const survey = reply?.dialect === 'lime' && values.score !== undefined;
      return survey
        ? textAnswer(String(values.score))
        : labelled({ type: 'application/json', content: values }, text);
    }
    case 'payload': {
      const { payload, text } = utterance;
      if (isAnswer(payload)) return payload;
      const type = typeof payload === 'string' ? plainText : 'application/json';
      return labelled({ type, content: payload }, text);
    }
  }
}

export function encode({ utterance }: Outgoing): Answer {
  const { metadata, ...answer } = answerOf(utterance);
  const hidden = utterance.hidden || utterance.kind === 'start';
  if (hidden) return { ...answer, metadata: { ...metadata, '#blip.hiddenMessage': 'true' } };
  return metadata ? { ...answer, metadata } : answer;
}
