import { limits } from '../model/limits.js';
import type { PanelElement } from '../ui/panel/panel.js';
import type { FirstFrame } from './contract.js';

/** Whether the composer would send this text as it is. */
function canSend(text: string, { store: { chat }, options }: PanelElement): boolean {
  const formComesFirst = options.preChat && !chat.started;
  return !formComesFirst && !chat.input && !chat.ended && text.length <= limits.inputChars;
}

/**
 * Replaces the loader's first frame with the panel, within one task. What the visitor sent from it
 * goes out. What they were typing, and whatever cannot be sent now, becomes the draft.
 */
export function handOver({ element, field, sent }: FirstFrame, panel: PanelElement): void {
  const { store } = panel;
  const wasTyping = field.matches(':focus');
  const hadFocus = element.matches(':focus-within');
  const unsent: string[] = [];
  for (const { textContent } of sent.children) {
    const text = textContent.trim();
    if (unsent.length || !canSend(text, panel)) unsent.push(text);
    else panel.context.say({ kind: 'text', text });
  }
  const draft = [store.chat.draft, ...unsent, field.value].filter(Boolean).join('\n');
  const before = draft.length - field.value.length;
  // Text from a plain field never becomes the answer to a request for a secret.
  const wantsSecret = store.chat.input?.expects === 'secret';
  if (wantsSecret && draft) store.dispatch({ type: 'draft', text: draft });

  // Focus moves before the old field goes, or a phone would lower its keyboard.
  element.style.position = 'absolute';
  panel.restoreField({
    text: wantsSecret ? '' : draft,
    selectionStart: before + field.selectionStart,
    selectionEnd: before + field.selectionEnd,
    focused: wasTyping,
  });
  if (hadFocus && !wasTyping) panel.focus();
  element.remove();
}
