import type { SourcesBlock } from '../../model/blocks.js';
import type { Delivery } from '../../model/events.js';
import { isRecord } from '../../model/json.js';
import type { Field } from '../field.js';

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

/** Puts the `sources` of a stream's last frame under its text. */
export function withSources(payload: Field, { id, events }: Delivery): Delivery {
  const at = events.findIndex(({ type }) => type === 'done');
  if (at < 0 || !id) return { id, events };
  const sources = payload.get('sources').items().flatMap(readSource);
  if (!sources.length) return { id, events };
  const block = { kind: 'sources', id: 'sources', sources } as const;
  return {
    id,
    events: [...events.slice(0, at), { type: 'block', id, block }, ...events.slice(at)],
  };
}
