import { MASK } from '../../model/visitor-blocks.js';
import { textOf, type Message } from '../../model/message.js';
import { splitReasoning } from '../../model/reasoning.js';
import { localDay } from '../blocks/format.js';
import type { PanelContext } from '../panel-context.js';
import type { RenderContext } from '../render-context.js';
import { isolate } from '../strings/bidi.js';
import { blockText, buttonsText, lines, type TextContext } from './block-text.js';

function headingOf({ message, t, locale }: TextContext, botName: string): string {
  const { from, name, time, status } = message;
  const when = new Date(time).toLocaleString(locale, { dateStyle: 'medium', timeStyle: 'short' });
  const author = { visitor: t('you'), bot: name ?? botName, system: '' }[from].replace(/\s+/g, ' ');
  const failed = status === 'failed' ? `(${t('failed')})` : '';
  return [when, isolate(author, when), failed].filter(Boolean).join(' ');
}

/** `silentChoice` is the label of a button whose press left no message of its own. */
function bodyOf(context: TextContext, silentChoice: string | undefined): string {
  const { message, t } = context;
  const { buttons, reactions, fault, from, sensitive } = message;
  if (sensitive) return MASK;
  const texts = splitReasoning(message)
    .map((block) => blockText(block, context))
    .filter(Boolean);
  return lines(
    // Blocks of several lines need a gap, or nobody can tell where one ends.
    texts.join(texts.some((text) => text.includes('\n')) ? '\n\n' : '\n'),
    buttonsText(buttons, context),
    silentChoice && t('chosen', { name: silentChoice }),
    Object.values(reactions ?? {})
      .join(' ')
      .trim(),
    fault && from !== 'visitor' ? `(${t(fault)})` : undefined,
  );
}

/** The conversation as plain text. */
export async function transcriptOf(
  messages: readonly Message[],
  context: RenderContext,
  botName: string,
): Promise<string> {
  const hasHtml = messages.some(({ blocks }) => blocks.some(({ kind }) => kind === 'html'));
  const html = hasHtml ? await import('./html-text.js') : undefined;
  const htmlText = (source: string): string => html?.htmlText(source, context) ?? '';
  const lastSaidAt = new Map(
    messages.flatMap((message, at) => (message.from === 'visitor' ? [[textOf(message), at]] : [])),
  );
  const entries = messages.map((message, at) => {
    const { answered } = message;
    const isSilent = answered && (lastSaidAt.get(answered) ?? -1) < at;
    const own = { ...context, message, htmlText };
    // Indented, so that no message can pass for the heading of another.
    const body = bodyOf(own, isSilent ? answered : undefined).replace(/^(?=.)/gm, '  ');
    return `${headingOf(own, botName)}\n${body}\n`;
  });
  return entries.join('\n');
}

/** Saves the conversation as a text file. */
export function downloadTranscript(context: PanelContext): void {
  const { store, options, owner, t } = context;
  transcriptOf(store.chat.messages, context, options.heading ?? t('heading')).then((text) => {
    const link = document.createElement('a');
    // The byte order mark tells older editors that this is UTF-8.
    link.href = URL.createObjectURL(new Blob(['\uFEFF', text], { type: 'text/plain' }));
    link.download = `chat-${localDay(new Date())}.txt`;
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 10_000);
  }, owner.report);
}
