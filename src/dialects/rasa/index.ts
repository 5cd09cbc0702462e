import type { Button } from '../../model/buttons.js';
import type { JsonObject } from '../../model/json.js';
import { limits } from '../../model/limits.js';
import { withPlayer } from '../common/players.js';
import type { Field } from '../field.js';
import { mediaOf, required } from '../parts.js';
import { reported, type Question, type Reader } from '../turns/turn.js';
import type { Writer } from '../turns/writer.js';

export function webhookRequest({ sessionId, last, about }: Question): JsonObject {
  const { dialect, value } = last.reply ?? {};
  const message = dialect === 'rasa' && typeof value === 'string' ? value : last.text;
  return { sender: sessionId, message, metadata: about as JsonObject | undefined };
}

function readButton(button: Field): Button | [] {
  const label = required(button.get('title'), 'this button');
  if (!label) return [];
  if (!button.get('url').present) {
    const reply = { dialect: 'rasa', value: button.get('payload').text() };
    return { label, intent: { kind: 'reply', reply } };
  }
  const url = button.get('url').url('link', 'this button');
  return url ? { label, intent: { kind: 'open', url, target: 'tab' } } : [];
}

/** Reads the items of a reply, whether they come as one array or a line at a time. */
export function readItems(writer: Writer): Reader {
  function show(kind: string | undefined, link: Field, name?: string): void {
    const media = mediaOf(kind, link, name);
    if (media) writer.block(withPlayer(media.kind === 'video' ? { ...media, title: name } : media));
  }

  function readAttachment(attachment: Field): void {
    if (typeof attachment.value === 'string') return show('file', attachment);
    const payload = attachment.get('payload');
    const type = attachment.get('type').word();
    if (type === 'template') writer.payload({ message: { attachment: attachment.value } });
    else show(type, payload.get('src', 'url'), payload.get('title').text());
  }

  return {
    whole: () => true,
    read(item) {
      if (item.get('status').word() === 'failure') throw reported(item);
      writer.endText();
      writer.text(item.get('text').text() ?? '');
      if (item.get('image').present) show('image', item.get('image'));
      if (item.get('attachment').present) readAttachment(item.get('attachment').parsed());
      if (item.get('custom').present) writer.payload(item.get('custom').value);
      const offered = item.get('buttons', 'quick_replies').items(limits.buttons);
      // They go under the whole reply, because Rasa sends a response's image after its buttons.
      if (writer.buttons.length < limits.buttons) {
        writer.buttons = [...writer.buttons, ...offered.flatMap(readButton)];
      }
    },
  };
}
