// The log travels between tabs as edits, so that a streamed word costs a word.
import type { Message } from '../../model/message.js';
import { changedFields, compareLists, idOf, ListEditor } from '../state/lists.js';
import { withPiece } from '../state/streams.js';
import type { Edit } from './protocol.js';

/** The text that was added to the message's last block, when nothing else has changed. */
function addedText(before: Message, after: Message): string | undefined {
  const [was, is] = [before.blocks.at(-1), after.blocks.at(-1)];
  const onlyText =
    before.streaming &&
    was?.kind === 'text' &&
    is?.kind === 'text' &&
    Object.keys(changedFields(before, after)).join() === 'blocks' &&
    Object.keys(changedFields(was, is)).join() === 'text' &&
    before.blocks.length === after.blocks.length &&
    before.blocks.every((block, at) => block === was || block === after.blocks[at]);
  return onlyText && is.text.startsWith(was.text) ? is.text.slice(was.text.length) : undefined;
}

export function editsBetween(before: readonly Message[], after: readonly Message[]): Edit[] {
  const { changed, appended, removed, prepended } = compareLists(before, after, idOf);
  if (removed.length || prepended) return [{ all: after }];
  const edits = changed.map(([was, is]): Edit => {
    const piece = addedText(was, is);
    return piece ? { id: is.id, piece } : { put: is };
  });
  return [...edits, ...appended.map((put) => ({ put }))];
}

export function applyEdits(
  messages: readonly Message[],
  edits: readonly Edit[],
): readonly Message[] {
  const log = new ListEditor(messages, idOf);
  for (const edit of edits) {
    if ('all' in edit) log.replaceAll(edit.all);
    else if ('put' in edit) log.put(edit.put);
    else {
      const message = log.get(edit.id);
      if (message) log.put(withPiece(message, edit.piece));
    }
  }
  return log.items;
}
