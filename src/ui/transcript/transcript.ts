import type { Block } from '../../model/blocks.js';
import type { Message } from '../../model/message.js';
import type { PanelContext } from '../panel-context.js';
import { wordsOf } from '../words.js';

function lineOf(block: Block, { t }: PanelContext): string {
  if (block.kind === 'text') return block.text;
  const url =
    'url' in block && !block.url.startsWith('data:') ? new URL(block.url, location.href).href : '';
  const place = block.kind === 'location' ? `${block.latitude}, ${block.longitude}` : '';
  return [wordsOf(block, t), url, place].filter(Boolean).join(' ');
}

function entryOf(message: Message, context: PanelContext): string {
  const { t, locale, options } = context;
  const author =
    message.from === 'visitor' ? t('you') : (message.name ?? options.heading ?? t('heading'));
  const time = new Date(message.time).toLocaleString(locale, {
    dateStyle: 'medium',
    timeStyle: 'short',
  });
  const buttons = message.buttons?.map(({ label }) => `[${label}]`).join(' ');
  const lines = message.sensitive
    ? ['••••••']
    : [...message.blocks.map((block) => lineOf(block, context)), buttons];
  const failed = message.status === 'failed' ? ` (${t('failed')})` : '';
  // Indented, so that no message can pass for the heading of another.
  const body = lines.filter(Boolean).join('\n').replace(/^/gm, '  ');
  return `${time} ${author.replace(/\s+/g, ' ')}${failed}\n${body}\n`;
}

/** Saves the conversation as plain text. */
export function downloadTranscript(context: PanelContext): void {
  const entries = context.store.chat.messages.map((message) => entryOf(message, context));
  const link = document.createElement('a');
  // The byte order mark tells older editors that this is UTF-8.
  link.href = URL.createObjectURL(new Blob(['\uFEFF', entries.join('\n')], { type: 'text/plain' }));
  link.download = `chat-${new Date().toISOString().slice(0, 10)}.txt`;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 10_000);
}
