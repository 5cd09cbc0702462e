import { decodeAll } from '../../dialects/all.js';
import { readAnswerTo } from '../../dialects/answer-to.js';
import { readEcho, writeEcho } from '../../dialects/echo.js';
import { Field } from '../../dialects/field.js';
import type { Block } from '../../model/blocks.js';
import type { ChatEvent } from '../../model/events.js';
import { textOf } from '../../model/message.js';
import type { Utterance } from '../../model/outgoing.js';
import { attachmentIn } from '../connectors/common/utterance.js';
import { holdsSecret } from '../secrets.js';
import type { NewEntry, Summary } from '../store/store.js';
import { revisionIn } from './branches.js';

// What goes into the log for a user's history, beside the bot's replies.

const previewChars = 120;

/** One line, which ends on a whole character. */
function shorten(text: string | undefined): string | undefined {
  const line = text
    ?.slice(0, 4 * previewChars)
    .replace(/[\s\p{Cc}]+/gu, ' ')
    .trim();
  return line?.slice(0, previewChars).replace(/\p{Cs}/gu, '') || undefined;
}

const eventsOf = (frame: string): ChatEvent[] => decodeAll(frame).flatMap(({ events }) => events);

/** Whether a bot's frame holds something that the widget shows and never stores. */
export function isSecret(frame: string): boolean {
  return (
    /sensitive/i.test(frame) &&
    eventsOf(frame).some((event) =>
      event.type === 'message' ? event.message.sensitive : 'sensitive' in event && event.sensitive,
    )
  );
}

/** What a bot's frame changes in the list of conversations. `streamed` is the text before it. */
export function summaryOf(frame: string, streamed = ''): Summary | undefined {
  let text = streamed;
  let blocks: readonly Block[] | undefined;
  let stoppedShort = false;
  let ended: boolean | undefined = streamed ? false : undefined;
  for (const event of eventsOf(frame)) {
    if (event.type === 'end') ended = !event.reopened;
    if (event.type === 'delta') text += event.text;
    if (event.type === 'replace') ({ blocks } = event);
    if (event.type === 'done') stoppedShort = !!(event.fault ?? event.stopped);
    if (event.type !== 'message' || event.message.from === 'system') continue;
    if (textOf(event.message)) ({ blocks } = event.message);
    ended = false;
  }
  // As with a reply that is still streaming, reasoning that never closed is not taken for the answer.
  const reply = { blocks: blocks ?? [{ kind: 'text', text } as const], streaming: stoppedShort };
  const preview = shorten(textOf(reply));
  return preview || ended !== undefined ? { preview, ended } : undefined;
}

/** What the visitor's own log shows of a message: its `echo`, or else its Tiledesk fields. */
function shownOf(message: Field): Utterance | undefined {
  const attributes = message.get('attributes');
  if (message.get('echo').present) return readEcho(message.get('echo'));
  // Only the widget can tell whether a form has secrets. Without its `echo`, assume that it does.
  if (attributes.get('form').present) return undefined;
  if (attributes.get('subtype').word() === 'info') return undefined;
  const { source: url, name, caption: text } = attachmentIn(message);
  const [mime, bytes, width, height] = ['type', 'size', 'width', 'height'].map(
    (key) => message.get('metadata').get(key).value,
  );
  const file = url && { url, name, mime, bytes, width, height };
  return readEcho(new Field({ text, file, location: attributes.get('location').value }));
}

/** The copy of a visitor's message for their other devices. A secret or a hidden one has no words. */
export function copyOf(frame: Record<string, unknown>, messageId: string): NewEntry | undefined {
  const message = new Field(frame);
  const shown = holdsSecret(frame) ? undefined : shownOf(message);
  // Even a hidden repeat is noted, since its reply takes the place of an earlier one.
  const revision = revisionIn(message.get('attributes'));
  const continues = message.get('toolResults').present || undefined;
  const answerTo = readAnswerTo(message);
  if (!shown && !continues && !answerTo && !Object.values(revision).some(Boolean)) return undefined;
  // Replies are numbered from 1.
  const id = `${messageId}.0`;
  const time = Date.now();
  const echo = shown && writeEcho(shown);
  const words = shown?.kind === 'file' ? shown.text || shown.file.name : message.get('text').text();
  const preview = shorten(shown?.kind === 'text' ? shown.text : words);
  return {
    part: 'visitor',
    id,
    time,
    frame: JSON.stringify({
      control: 'visitor',
      id,
      messageId,
      time,
      ...revision,
      continues,
      answerTo,
      ...echo,
    }),
    summary: shown && { title: preview, preview },
  };
}
