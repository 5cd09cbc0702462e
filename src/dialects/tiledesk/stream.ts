import type { SourcesBlock } from '../../model/blocks.js';
import type { ChatEvent } from '../../model/events.js';
import { isRecord } from '../../model/json.js';
import type { Field } from '../field.js';
import { buttonsOf, inputEvents, profileEvents, type Scope } from './message.js';

function readSource(source: Field): SourcesBlock['sources'] {
  if (!isRecord(source.value)) {
    const url = source.url('frame', 'this source');
    return url ? [{ title: url, url }] : [];
  }
  const title = source.get('title').text()?.trim();
  const url = source.get('url').url('frame', title ? undefined : 'this source');
  const name = title || url;
  return name ? [{ title: name, url }] : [];
}

/** The `sources` of a message, or of the last frame of a stream. */
export function sourceBlocks(message: Field): SourcesBlock[] {
  const sources = message.get('sources').items().flatMap(readSource);
  return sources.length ? [{ kind: 'sources', id: 'sources', sources }] : [];
}

/** One frame of a streamed message. The last may bring the whole text, buttons and sources. */
export function streamEvents(scope: Scope, id: string, delta: Field, done?: boolean): ChatEvent[] {
  const { message, name, avatar } = scope;
  const events: ChatEvent[] = [];
  // When a CRLF is cut in two, the next piece brings the line break.
  const cutCrlf = typeof delta.value === 'string' && delta.value.endsWith('\r');
  const text = delta.text()?.slice(0, cutCrlf ? -1 : undefined);
  const generated = message.get('generated').flag();
  if (text) events.push({ type: 'delta', id, text, name, avatar, generated });
  if (!done) return events;

  const whole = message.get('text').text();
  const buttons = buttonsOf(scope);
  const fault = message.get('error').value ? 'cut' : undefined;
  const stopped = message.get('stopped').flag();
  if (whole) events.push({ type: 'replace', id, blocks: [{ kind: 'text', text: whole }] });
  for (const block of sourceBlocks(message)) events.push({ type: 'block', id, block });
  events.push({ type: 'done', id, buttons: buttons.length ? buttons : undefined, fault, stopped });
  return [...profileEvents(scope), ...events, ...inputEvents(scope)];
}
