import { isRecord } from '../model/json.js';
import { Field } from './field.js';

// Finds the words in the replies of home-made bots, which no dialect claims.

/** These hold the answer wherever they appear. */
const answerKeys = ['response', 'output', 'answer', 'reply'] as const;
/** In order. These may hold the answer, or only a status beside it. */
const vagueKeys = ['data', 'content', 'result', 'message', 'choices'];
const wordKeys = [...answerKeys, 'text', ...vagueKeys];
const statusWords =
  /^(ok(ay)?|success(ful)?|succeeded|done|completed?|true|成功|(request )?(processed|received|accepted)( successfully)?)[.!]?$/i;
/** A piece of a stream may also have its words under these. A whole reply's `token` is a secret. */
const pieceKeys = ['delta', ...wordKeys, 'token'];
const DEEPEST = 6;

/** The values of `type` or `event` that keep a connection or a stream going, and say nothing. */
const bookkeeping = new Set(
  'ping pong heartbeat keepalive ack auth start end metadata usedtools sourcedocuments agentreasoning agentflowevent nextagentflow agentflowexecuteddata calledtools usagemetadata'.split(
    ' ',
  ),
);

const wordOf = ({ value }: Field): string => (typeof value === 'string' ? value.toLowerCase() : '');

/** Its words are an error for the owner, the visitor's own, or a model's reasoning. */
function isNoAnswer(record: Field): boolean {
  const status = record.get('statusCode', 'status', 'code').value;
  const kinds = ['type', 'event', 'status', 'role'].map((key) => wordOf(record.get(key)));
  return (
    !!record.get('error').value ||
    record.get('success', 'ok').value === false ||
    (typeof status === 'number' && status >= 400 && status < 600) ||
    kinds.some((kind) => ['error', 'user', 'reasoning', 'thinking'].includes(kind)) ||
    bookkeeping.has(wordOf(record.get('type', 'event')))
  );
}

function wordsIn(field: Field, keys: readonly string[], depth = 0): string | undefined {
  const { value } = field;
  if (typeof value === 'string') return value;
  if (depth > DEEPEST) return undefined;
  if (Array.isArray(value)) {
    const parts = field.items().map((item) => wordsIn(item, keys, depth + 1));
    return parts.filter(Boolean).join('\n\n');
  }
  if (!isRecord(value) || isNoAnswer(field)) return undefined;
  let status: string | undefined;
  for (const key of keys) {
    const inner = field.get(key);
    const isFigure = typeof inner.value === 'number' && key === 'answer';
    const words = isFigure ? inner.text() : wordsIn(inner, keys, depth + 1);
    if (!words) continue;
    if (!vagueKeys.includes(key) || !statusWords.test(words)) return words;
    status ??= words;
  }
  return status;
}

const hasOwnContent = (payload: Field): boolean =>
  typeof payload.get('text').value === 'string' || payload.get('control', 'delta').present;

export const hasAnswerKey = (payload: Field): boolean =>
  typeof payload.get(...answerKeys).value === 'string' && !payload.get('text', 'type').present;

export const isBookkeeping = (payload: Field): boolean =>
  !hasOwnContent(payload) &&
  !payload.get('done').present &&
  bookkeeping.has(wordOf(payload.get('type', 'event')));

/** The payload with its words under `text`, or under `delta` for a piece of a stream. */
export function withKnownKeys(payload: Field): Field {
  const { value, problems, path } = payload;
  if (!isRecord(value)) return payload;
  if (isRecord(value.delta)) {
    const delta = wordsIn(new Field(value.delta), pieceKeys) ?? '';
    return new Field({ ...value, delta }, problems, path);
  }
  const text = !hasOwnContent(payload) && wordsIn(new Field(value), wordKeys);
  if (!text) return payload;
  // Any other `type`, such as "bot" or "message", is the bot's own and means text.
  const isTiledesk =
    value.type === 'html' ||
    payload.get('metadata').get('src').present ||
    payload.get('attributes').present;
  return new Field({ ...value, text, type: isTiledesk ? value.type : undefined }, problems, path);
}

/** Whether a frame has words under any key that a piece of a stream may use. */
export const hasWords = (frame: unknown): boolean => !!wordsIn(new Field(frame), pieceKeys);
